using System.Globalization;
using System.Text;

namespace RkFw.Generator;

/// <summary>
/// Reads JSON as people write it (comments, trailing commas, a typeset minus) and keeps positions. It uses no JSON library, because
/// the compiler that runs on .NET Framework has none to lend a generator.
/// </summary>
internal sealed class JsonParser
{
    private readonly string _text;
    private int _next;

    // Each replacement is one character for one, so positions hold for the original text.
    private JsonParser(string text) => _text = text.Replace('\u2212', '-').Replace('\uFEFF', ' ').Replace('\u00A0', ' ');

    private bool IsAtEnd => _next == _text.Length;

    private char Current => IsAtEnd ? '\0' : _text[_next];

    public static JsonItem Parse(string text)
    {
        if (Encoding.UTF8.GetByteCount(text) > Limits.FileBytes)
            throw new RefusalException(Rule.Limit, default, "The file is larger than 1 MB. Keep one tableau a file, and nothing else.");

        var parser = new JsonParser(text);
        var root = parser.Value(depth: 0);
        parser.SkipSpace();
        return parser.IsAtEnd ? root : throw parser.Expected("the end of the file");
    }

    private JsonItem Value(int depth)
    {
        SkipSpace();
        return Current switch
        {
            '{' => Container(JsonKind.Object, '}', depth),
            '[' => Container(JsonKind.Array, ']', depth),
            '"' => Quoted(),
            '-' or (>= '0' and <= '9') => Number(),
            _ => Word("true", JsonKind.Boolean)
                ?? Word("false", JsonKind.Boolean)
                ?? Word("null", JsonKind.Null)
                ?? throw Expected("a value"),
        };
    }

    private JsonItem Container(JsonKind kind, char closer, int depth)
    {
        int start = _next++;
        if (depth >= Limits.Nesting)
        {
            throw new RefusalException(
                Rule.Limit,
                new(start, 1),
                $"The JSON nests deeper than {Limits.Nesting} levels. A tableau needs three."
            );
        }

        List<JsonItem> items = [];
        while (!TakeSymbol(closer))
        {
            var key = kind == JsonKind.Object ? Key() : null;
            items.Add(Value(depth + 1) with { Key = key });
            if (!TakeSymbol(',') && Current != closer)
                throw Expected($"',' or '{closer}'");
        }

        return new(kind, From(start), "", items);
    }

    private JsonItem Key()
    {
        var key = Current == '"' ? Quoted() : throw Expected("a key in quotes");
        return TakeSymbol(':') ? key : throw Expected("':'");
    }

    private JsonItem? Word(string word, JsonKind kind)
    {
        int start = _next;
        return Take(word) ? new(kind, From(start), word, []) : null;
    }

    private JsonItem Number()
    {
        int start = _next;
        Take("-");
        if (!Take("0"))
            Digits();
        if (Take("."))
            Digits();
        if (Take("e") || Take("E"))
        {
            if (Current is '+' or '-')
                _next++;
            Digits();
        }

        return new(JsonKind.Number, From(start), _text.Substring(start, _next - start), []);
    }

    private void Digits()
    {
        if (Current is < '0' or > '9')
            throw Expected("a digit");
        while (Current is >= '0' and <= '9')
            _next++;
    }

    private JsonItem Quoted()
    {
        int start = _next++;
        var content = new StringBuilder();
        while (!Take("\""))
        {
            if (Current < ' ')
                throw Expected("a closing quote");
            content.Append(Take("\\") ? Escaped() : _text[_next++]);
        }

        // A lone surrogate does not survive encoding.
        string text = content.ToString();
        if (Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)) != text)
        {
            throw new RefusalException(
                Rule.Syntax,
                From(start),
                "The string holds half of a surrogate pair. Complete or remove the \\u escape."
            );
        }

        return new(JsonKind.String, From(start), text, []);
    }

    private char Escaped()
    {
        if (!Take("u"))
        {
            int which = "\"\\/bfnrt".IndexOf(Current);
            if (which < 0)
                throw Expected("an escape, such as a second backslash,");
            _next++;
            return "\"\\/\b\f\n\r\t"[which];
        }

        for (int digit = 0; digit < 4; digit++, _next++)
        {
            if (!Uri.IsHexDigit(Current))
                throw Expected("a hexadecimal digit");
        }

        return (char)int.Parse(_text.Substring(_next - 4, 4), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);
    }

    private void SkipSpace()
    {
        while (true)
        {
            if (Current is ' ' or '\t' or '\r' or '\n')
                _next++;
            else if (Take("//"))
                SkipLine();
            else if (Take("/*"))
                SkipComment();
            else
                return;
        }
    }

    private void SkipLine()
    {
        while (!IsAtEnd && Current is not ('\r' or '\n'))
            _next++;
    }

    private void SkipComment()
    {
        for (; !Take("*/"); _next++)
        {
            if (IsAtEnd)
                throw Expected("'*/'");
        }
    }

    private bool TakeSymbol(char symbol)
    {
        SkipSpace();
        return Take(symbol.ToString());
    }

    private bool Take(string characters)
    {
        bool found = string.CompareOrdinal(_text, _next, characters, 0, characters.Length) == 0;
        _next += found ? characters.Length : 0;
        return found;
    }

    private Token From(int start) => new(start, _next - start);

    private RefusalException Expected(string what)
    {
        string place = IsAtEnd ? "before it ends" : "here";
        string advice = Current is '/' or '*' or '(' or 's' or '_' ? " Fractions and expressions go in quotes, as in \"1/2\"." : "";
        return new(Rule.Syntax, new(_next, 1), $"The file is not valid JSON: {what} must come {place}.{advice}");
    }
}
