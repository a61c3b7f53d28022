using System.Globalization;
using System.Text;

namespace RkFw.Cli;

/// <summary>Weka's format, dense or sparse. Each line of the file stays a line, so that messages name the right one.</summary>
internal sealed class ArffFile
{
    private readonly LineReader _lines;
    private readonly List<(string Name, string Default)> _attributes = [];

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

        throw new InputException("the ARFF file has no @data line.");
    }

    /// <summary>The attributes that list their values, which are categories even if those are numbers.</summary>
    public List<string> Nominal { get; } = [];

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

    public IEnumerable<IEnumerable<object?>> Rows()
    {
        for (long line = 1; line < _lines.Number; line++)
            yield return [];
        yield return _attributes.Select(attribute => attribute.Name);
        while (_lines.Read())
        {
            string line = _lines.Line.Trim().ToString();
            yield return line.StartsWith('{') ? Sparse(line) : Tokens(line);
        }
    }

    /// <summary>The values between commas or white space, with quotes and escapes undone, up to a comment or a closing brace.</summary>
    private List<string> Tokens(string text)
    {
        List<string> tokens = [];
        bool hasCommas = text.Contains(',', StringComparison.Ordinal);
        for (int at = Skip(text, 0); at < text.Length && text[at] is not ('%' or '}'); at = Skip(text, at))
        {
            tokens.Add(Token(text, ref at, hasCommas ? ",}" : " \t}"));
            at = Skip(text, at);
            at += at < text.Length && text[at] == ',' ? 1 : 0;
        }

        return tokens;
    }

    private static int Skip(string text, int at)
    {
        while (at < text.Length && char.IsWhiteSpace(text[at]))
            at++;
        return at;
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

        throw new InputException($"line {_lines.Number}: a quote is never closed. Close or remove it.");
    }

    private void Declare(string declaration)
    {
        int at = Skip(declaration, 0);
        string name = Token(declaration, ref at, " \t{"),
            type = declaration[at..].Trim();
        if (type.StartsWith("relational", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(
                $"line {_lines.Number}: the attribute {Words.Quote(name)} is relational. Only flat attributes can be read."
            );
        }

        if (type.StartsWith('{'))
            Nominal.Add(name);
        _attributes.Add((name, type.StartsWith('{') ? Tokens(type[1..]).FirstOrDefault("") : "0"));
    }

    /// <summary>Pairs of an index and a value. An attribute that is not listed is 0, or its first value.</summary>
    private string[] Sparse(string line)
    {
        string[] row = [.. _attributes.Select(attribute => attribute.Default)];
        for (int at = Skip(line, 1); at < line.Length && line[at] != '}'; at = Skip(line, at))
        {
            string index = Token(line, ref at, " \t,}");
            if (!int.TryParse(index, NumberStyles.None, CultureInfo.InvariantCulture, out int column) || column >= row.Length)
                throw new InputException($"line {_lines.Number}: {Words.Quote(index)} is not an index from 0 to {row.Length - 1}.");
            at = Skip(line, at);
            row[column] = Token(line, ref at, ",}");
            at = Skip(line, at);
            at += at < line.Length && line[at] == ',' ? 1 : 0;
        }

        return row;
    }
}
