using System.Globalization;
using System.Text.RegularExpressions;

namespace RkFw;

/// <summary>Reads CPLEX's LP format with linear constraints, which most solvers write. OR-Tools reads only a dialect of its own.</summary>
internal sealed partial class LpFile(string path)
{
    private readonly StatedModel _model = new(path);
    private readonly List<(string Text, int Line)> _tokens = [];
    private int _next;

    private string Next => Peek(0);

    private int Line => _tokens[Math.Min(_next, _tokens.Count - 1)].Line;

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
                return file._model.Finish();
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
                    var column = _model.Bounded(line: Line, name: ReadName()) with { IsInteger = true };
                    _model.Columns[column.Name] = column;
                    if (section == "binaries")
                        _model.SetBounds(column.Name, Math.Max(0, column.Lower), Math.Min(1, column.Upper), Line);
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

            _model.Constant += ReadTerm(factor, _model.Costs);
        }
    }

    /// <summary>Adds "3 x" to some terms and returns 0, or returns a constant.</summary>
    private double ReadTerm(double sign, Dictionary<int, double> terms)
    {
        bool hasNumber = NumberIn(Next) is not null;
        double factor = sign * (hasNumber ? ReadNumber() : 1);
        if (hasNumber && Next == "[")
            throw _model.Fault(Line, $"the number {Peek(-1)} stands before a bracket. Put a sign between them, or move the factor inside");
        if (hasNumber && !IsName(Next))
            return factor;

        int j = _model.Variable(ReadName());
        terms[j] = terms.GetValueOrDefault(j) + factor;
        return 0;
    }

    /// <summary>Reads "[ 2 x ^ 2 + x * y ] / 2".</summary>
    private void ReadProducts(double sign)
    {
        List<(int I, int J, double Coefficient)> products = [];
        _next++;
        while (Next != "]")
        {
            if (products.Count > 0 && Next is not ("+" or "-"))
                throw Expected("+, - or ]");
            double factor = ReadSign() * (NumberIn(Next) is null ? 1 : ReadNumber());
            int i = _model.Variable(ReadName());
            bool isSquare = Next == "^" && Peek(1) == "2";
            _next +=
                isSquare ? 2
                : Next == "*" ? 1
                : throw Expected("^ 2 or *");
            products.Add((i, isSquare ? i : _model.Variable(ReadName()), factor));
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
            constant += ReadTerm(ReadSign(), terms);
        }

        var (lower, upper) = Limit(bounds, _tokens[_next++].Text, ReadNumber(), isReversed: false);
        _model.AddRow(name, lower - constant, upper - constant, terms);
    }

    private void ReadBound()
    {
        var (lower, upper) = ReadLeadingBound((double.NaN, double.NaN));
        int line = Line;
        string name = ReadName();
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

        _model.SetBounds(name, double.IsNaN(lower) ? null : lower, double.IsNaN(upper) ? null : upper, line);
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

    private string ReadName() => IsName(Next) ? _tokens[_next++].Text : throw Expected("a variable");

    private InvalidDataException Expected(string what) =>
        _model.Fault(Line, $"expected {what} but found {(Next == "" ? "the end of the section" : $"'{Next}'")}");
}
