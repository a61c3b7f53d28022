using System.Globalization;
using System.Text;

namespace RkFw.Data;

/// <summary>Weka's format, dense or sparse, with the types that it declares and its rows' weights.</summary>
internal sealed class ArffFile
{
    private readonly LineReader _lines;

    /// <summary>Each attribute with its type, and the value that it has where a sparse row does not list it.</summary>
    private readonly List<(string Name, CellKind Kind, string Default)> _attributes = [];

    /// <summary>Reads the declarations.</summary>
    public ArffFile(LineReader lines)
    {
        _lines = lines;
        lines.Rewind(keepMark: false);
        while (lines.Read())
        {
            var line = lines.Line.Trim();
            if (line.StartsWith("@data", StringComparison.OrdinalIgnoreCase))
                return;
            if (line.StartsWith("@attribute", StringComparison.OrdinalIgnoreCase))
                Declare(line["@attribute".Length..].ToString());
        }

        throw new TableException("the ARFF file has no @data line.");
    }

    public IEnumerable<string> Names => _attributes.Select(attribute => attribute.Name);

    /// <summary>The places of the attributes that list their values, which are categories however many those are.</summary>
    public List<int> Nominal { get; } = [];

    /// <summary>Whether the first line that is no comment opens a relation. The reader is left where it was.</summary>
    public static bool Recognises(LineReader lines)
    {
        bool found = false;
        while (lines.SinceMark < Limits.LineLength && lines.Read())
        {
            found = lines.Line.TrimStart().StartsWith("@relation", StringComparison.OrdinalIgnoreCase);
            if (lines.Line.Trim() is not ([] or ['%', ..]))
                break;
        }

        lines.Rewind();
        return found;
    }

    public IEnumerable<TypedRow> Rows()
    {
        while (_lines.Read())
        {
            string line = _lines.Line.Trim().ToString();
            if (line is "" or ['%', ..])
                continue;

            int at = 0;
            var values = line.StartsWith('{') ? Sparse(line, ref at) : Dense(line, ref at);
            yield return new(_lines.Number, [.. values.Select(CellOf)], Weight(line, at));
        }
    }

    private static int Skip(string text, int at)
    {
        while (at < text.Length && char.IsWhiteSpace(text[at]))
            at++;
        return at;
    }

    private static int SkipComma(string text, int at)
    {
        at = Skip(text, at);
        return at < text.Length && text[at] == ',' ? Skip(text, at + 1) : at;
    }

    private static bool TryNumber(string text, out double number) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number);

    /// <summary>A numeric attribute's value that is no number is left untyped, so that the reader reports it like any other.</summary>
    private Cell CellOf(string value, int column)
    {
        var kind = column < _attributes.Count ? _attributes[column].Kind : CellKind.Text;
        if (value == "?")
            return default;
        if (kind != CellKind.Number)
            return Cell.Of(value, kind);
        return TryNumber(value, out double number) ? Cell.Of(number) : Cell.Of(value, CellKind.Untyped);
    }

    /// <summary>Values are parted by commas, and may then hold spaces. If that gives too few, they are parted by white space.</summary>
    private List<string> Dense(string line, ref int at)
    {
        var values = Tokens(line, ref at, ",\t}");
        if (values.Count >= _attributes.Count)
            return values;

        int end = 0;
        var spaced = Tokens(line, ref end, ", \t}");
        if (spaced.Count != _attributes.Count)
            return values;

        at = end;
        return spaced;
    }

    /// <summary>Pairs of an index and a value.</summary>
    private List<string> Sparse(string line, ref int at)
    {
        List<string> row = [.. _attributes.Select(attribute => attribute.Default)];
        for (at = Skip(line, 1); at < line.Length && line[at] != '}'; at = SkipComma(line, at))
        {
            string index = Token(line, ref at, " \t,}");
            if (!int.TryParse(index, NumberStyles.None, CultureInfo.InvariantCulture, out int column) || column >= row.Count)
                throw Fault($"{Words.Quote(index)} is not an index from 0 to {row.Count - 1}.");

            at = Skip(line, at);
            row[column] = Token(line, ref at, ",}");
        }

        at = at < line.Length ? SkipComma(line, at + 1) : throw Fault("the row has no closing brace, so the file may have been cut short.");
        return row;
    }

    /// <summary>A row may end with its weight in braces.</summary>
    private double Weight(string line, int at)
    {
        if (at == line.Length || line[at] == '%')
            return 1;

        int end = line.IndexOf('}', at);
        return line[at] == '{' && end > 0 && TryNumber(line[(at + 1)..end], out double weight) && weight >= 0 && double.IsFinite(weight)
            ? weight
            : throw Fault($"{Words.Quote(line.AsSpan(at))} is not a weight from 0 up in braces.");
    }

    /// <summary>The values up to a comment or a brace, with quotes and escapes undone.</summary>
    private List<string> Tokens(string text, ref int at, string ends)
    {
        List<string> tokens = [];
        for (at = Skip(text, at); at < text.Length && text[at] is not ('%' or '{' or '}'); at = SkipComma(text, at))
            tokens.Add(Token(text, ref at, ends));
        return tokens;
    }

    private string Token(string text, ref int at, string ends)
    {
        var token = new StringBuilder();
        if (at == text.Length || text[at] is not ('\'' or '"'))
        {
            for (; at < text.Length && !ends.Contains(text[at], StringComparison.Ordinal) && !text.AsSpan(at).StartsWith(" %"); at++)
                token.Append(text[at]);
            return token.ToString().TrimEnd();
        }

        for (char quote = text[at++]; at < text.Length; at++)
        {
            if (text[at] == quote)
            {
                at++;
                return token.ToString();
            }

            bool isEscaped = text[at] == '\\' && at + 1 < text.Length;
            at += isEscaped ? 1 : 0;
            token.Append(isEscaped && text[at] is 'n' or 'r' or 't' ? ' ' : text[at]);
        }

        throw Fault("a quote is never closed. Close or remove it.");
    }

    private void Declare(string declaration)
    {
        int at = Skip(declaration, 0),
            afterBrace = 1;
        string name = Token(declaration, ref at, " \t{"),
            type = declaration[at..].Trim();
        bool Is(string word) => type.StartsWith(word, StringComparison.OrdinalIgnoreCase);
        if (Is("relational"))
            throw Fault($"the attribute {Mention.Column(name)} is relational. Only flat attributes can be read.");

        if (Is("{"))
        {
            Nominal.Add(_attributes.Count);
            _attributes.Add((name, CellKind.Text, Tokens(type, ref afterBrace, ",}").FirstOrDefault("")));
        }
        else
        {
            _attributes.Add(
                (
                    name,
                    Is("string") ? CellKind.Text
                    : Is("date") ? CellKind.Time
                    : CellKind.Number,
                    "0"
                )
            );
        }
    }

    private TableException Fault(string message) => new($"{Mention.Line(_lines.Number)}: {message}");
}
