using System.Globalization;
using System.Text.RegularExpressions;

namespace RkFw;

/// <summary>Reads CPLEX's LP format with linear constraints, which most solvers write. OR-Tools reads only a dialect of its own.</summary>
internal sealed partial class LpFile(string path)
{
    private readonly StatedModel _model = new();
    private readonly List<(string Text, int Line)> _tokens = [];
    private int _next;

    private string Next => Peek(0);

    public static StatedModel Read(string[] lines, string path)
    {
        var file = new LpFile(path);
        string section = "";
        foreach (var (index, written) in lines.Index())
        {
            string line = written.Split('\\')[0];
            if (Heading().Match(line) is { Success: true } heading && !file.IsVariable(heading, line))
            {
                file.ReadSection(section);
                section = heading.Groups.Values.Last(group => group.Success).Name;
                file._model.Maximizes |= section == "objective" && heading.Value.Contains("max", StringComparison.OrdinalIgnoreCase);
                line = line[heading.Length..];
            }

            if (section == "end")
                return file._model;
            file._tokens.AddRange(Token().Matches(line).Select(match => (match.Value, index + 1)));
        }

        file.ReadSection(section);
        throw new InvalidDataException($"{path} has no End line, so it may have been cut short.");
    }

    [GeneratedRegex(
        @"^\s*((?<objective>(min|max)(imi[sz]e|imum)?)|(?<rows>subject\s+to|such\s+that|s\.?t\.?)|(?<bounds>bounds?)|(?<integers>gen(erals?)?|integers?)"
            + @"|(?<binaries>bin(ary|aries)?)|(?<other>semi-continuous|semis?|sos|pwlobj|lazy\s+constraints)|(?<end>end))(?=\s|$)(?!\s*[:<>=])",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Heading();

    [GeneratedRegex(@"(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|[<>=]+|[^-+<>=:*^/\s\[\]][^-+<>=:*^\s\[\]]*(\[[^\s\]]*\])*|\S")]
    private static partial Regex Token();

    private static bool IsRelation(string token) => token is "<" or "<=" or "=<" or ">" or ">=" or "=>" or "=";

    private static double? NumberIn(string token) =>
        token.ToUpperInvariant() switch
        {
            "INF" or "INFINITY" => double.PositiveInfinity,
            [>= '0' and <= '9' or '.', ..] when double.TryParse(token, CultureInfo.InvariantCulture, out double number) => number,
            _ => null,
        };

    private static bool IsName(string token) => token != "" && NumberIn(token) is null && !"+-<>=:*^/[];".Contains(token[0]);

    private string Peek(int ahead) => _next + ahead < _tokens.Count ? _tokens[_next + ahead].Text : "";

    /// <summary>An indented word such as "end" is no heading if a variable has that name.</summary>
    private bool IsVariable(Match heading, string line) =>
        char.IsWhiteSpace(line[0])
        && heading.Value.Trim() is var word
        && (_model.Columns.ContainsKey(word) || _tokens.Skip(_next).Any(token => token.Text == word));

    private void ReadSection(string section)
    {
        while (_next < _tokens.Count)
        {
            switch (section)
            {
                case "objective":
                    ReadObjective();
                    break;
                case "rows":
                    ReadRow();
                    break;
                case "bounds":
                    ReadBound();
                    break;
                case "integers" or "binaries":
                    var column = ReadVariable() with { IsInteger = true };
                    _model.Columns[column.Name] =
                        section == "integers"
                            ? column
                            : column with
                            {
                                Lower = Math.Max(0, column.Lower),
                                Upper = Math.Min(1, column.Upper),
                            };
                    break;
                default:
                    throw Expected("Minimize, Subject To, Bounds, General, Binary or End, as only linear constraints are read,");
            }
        }
    }

    private void ReadObjective()
    {
        _next += Peek(1) == ":" ? 2 : 0;
        for (bool isFirst = true; Next != ""; isFirst = false)
        {
            if (!isFirst && Next is not ("+" or "-" or "["))
                throw Expected("+ or -");

            double factor = ReadSign();
            if (Next == "[")
            {
                ReadProducts(factor);
                continue;
            }

            bool hasNumber = NumberIn(Next) is not null;
            factor *= hasNumber ? ReadNumber() : 1;
            if (hasNumber && !IsName(Next))
            {
                _model.Constant += factor;
                continue;
            }

            int j = _model.Variable(ReadVariable().Name);
            _model.Costs[j] = _model.Costs.GetValueOrDefault(j) + factor;
        }
    }

    /// <summary>Reads "[ 2 x ^ 2 + x * y ] / 2".</summary>
    private void ReadProducts(double sign)
    {
        List<(int I, int J, double Coefficient)> products = [];
        _next++;
        while (Next != "]")
        {
            double factor = ReadSign() * (NumberIn(Next) is null ? 1 : ReadNumber());
            int i = _model.Variable(ReadVariable().Name);
            bool isSquare = Next == "^" && Peek(1) == "2";
            _next +=
                isSquare ? 2
                : Next == "*" ? 1
                : throw Expected("^ 2 or *");
            products.Add((i, isSquare ? i : _model.Variable(ReadVariable().Name), factor));
        }

        _next++;
        bool isHalved = Next == "/" && NumberIn(Peek(1)) == 2;
        _next += isHalved ? 2 : 0;
        _model.Products.AddRange(products.Select(term => (term.I, term.J, sign * term.Coefficient / (isHalved ? 2 : 1))));
    }

    private void ReadRow()
    {
        string name = Peek(1) == ":" ? Next : $"{_model.Rows.Count}";
        _next += Peek(1) == ":" ? 2 : 0;
        var bounds = ReadLeadingBound((double.NegativeInfinity, double.PositiveInfinity));
        Dictionary<int, double> terms = [];
        double constant = 0;
        for (bool isFirst = true; !IsRelation(Next); isFirst = false)
        {
            if (!isFirst && Next is not ("+" or "-"))
                throw Expected("+, - or a relation");
            double factor = ReadSign();
            bool hasNumber = NumberIn(Next) is not null;
            factor *= hasNumber ? ReadNumber() : 1;
            if (hasNumber && !IsName(Next))
            {
                constant += factor;
                continue;
            }

            int j = _model.Variable(ReadVariable().Name);
            terms[j] = terms.GetValueOrDefault(j) + factor;
        }

        var (lower, upper) = Limit(bounds, _tokens[_next++].Text, ReadNumber(), isReversed: false);
        _model.AddRow(name, lower - constant, upper - constant, terms);
    }

    private void ReadBound()
    {
        var (lower, upper) = ReadLeadingBound((double.NaN, double.NaN));
        var column = ReadVariable();
        if (Next.Equals("free", StringComparison.OrdinalIgnoreCase))
        {
            _next++;
            (lower, upper) = (double.NegativeInfinity, double.PositiveInfinity);
        }
        else if (IsRelation(Next))
        {
            (lower, upper) = Limit((lower, upper), _tokens[_next++].Text, ReadNumber(), isReversed: false);
        }
        else if (double.IsNaN(lower) && double.IsNaN(upper))
        {
            throw Expected("a relation or 'free'");
        }

        _model.Columns[column.Name] = column with
        {
            Lower = double.IsNaN(lower) ? column.Lower : lower,
            Upper = double.IsNaN(upper) ? column.Upper : upper,
        };
    }

    /// <summary>Reads the "3 ≤" of "3 ≤ x", if it is there.</summary>
    private (double Lower, double Upper) ReadLeadingBound((double Lower, double Upper) bounds)
    {
        int sign = Next is "+" or "-" ? 1 : 0;
        if (NumberIn(Peek(sign)) is null || !IsRelation(Peek(sign + 1)))
            return bounds;
        double number = ReadNumber();
        return Limit(bounds, _tokens[_next++].Text, number, isReversed: true);
    }

    private static (double Lower, double Upper) Limit((double Lower, double Upper) bounds, string relation, double number, bool isReversed)
    {
        if (relation == "=")
            return (number, number);
        return relation.Contains('<') != isReversed ? (bounds.Lower, number) : (number, bounds.Upper);
    }

    private double ReadSign()
    {
        double sign = 1;
        for (; Next is "+" or "-"; _next++)
            sign *= Next == "-" ? -1 : 1;
        return sign;
    }

    private double ReadNumber()
    {
        double number = ReadSign() * (NumberIn(Next) ?? throw Expected("a number"));
        _next++;
        return number;
    }

    private Column ReadVariable()
    {
        string name = IsName(Next) ? Next : throw Expected("a variable");
        _next++;
        return _model.Columns.GetAt(_model.Variable(name)).Value;
    }

    private InvalidDataException Expected(string what) =>
        new(
            $"{path}, line {_tokens[Math.Min(_next, _tokens.Count - 1)].Line}: expected {what} but found {(Next == "" ? "the end of the section" : $"'{Next}'")}."
        );
}
