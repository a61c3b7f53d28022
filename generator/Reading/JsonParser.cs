using System.Text;
using System.Text.Json;

namespace RkFw.Generator;

/// <summary>Reads JSON as people write it (comments, trailing commas, a typeset minus) and keeps positions.</summary>
internal sealed class JsonParser
{
    private static readonly JsonReaderOptions Lenient = new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };
    private readonly byte[] _bytes;
    private int _byteOffset,
        _charOffset;

    // Each replacement is one character for one, so positions hold for the original text.
    private JsonParser(string text) =>
        _bytes = Encoding.UTF8.GetBytes(text.Replace('\u2212', '-').Replace('\uFEFF', ' ').Replace('\u00A0', ' '));

    public static JsonItem Parse(string text)
    {
        if (Encoding.UTF8.GetByteCount(text) > Limits.FileBytes)
            throw new RefusalException(Rule.Limit, default, "The file is larger than 1 MB. Keep one tableau a file, and nothing else.");
        return new JsonParser(text).Document();
    }

    private JsonItem Document()
    {
        var reader = new Utf8JsonReader(_bytes, Lenient);
        try
        {
            reader.Read();
            var root = Value(ref reader);
            reader.Read(); // Throws at anything after the value.
            return root;
        }
        catch (JsonException fault)
        {
            // The reader's advice on its own options, and its position in bytes, mean nothing to the file's author.
            string cause = fault.Message.Split([" LineNumber:", " Expected the input", " Change the reader"], StringSplitOptions.None)[0];
            throw new RefusalException(
                Rule.Syntax,
                new(Characters(Offset(fault)), 1),
                $"The file is not valid JSON: {cause} Fractions and expressions go in quotes, as in \"1/2\"."
            );
        }
    }

    private JsonItem Value(ref Utf8JsonReader reader)
    {
        var kind = reader.TokenType;
        if (kind is not (JsonTokenType.StartArray or JsonTokenType.StartObject))
            return Scalar(ref reader);

        int start = Characters(reader.TokenStartIndex);
        if (reader.CurrentDepth >= Limits.Nesting)
        {
            throw new RefusalException(
                Rule.Limit,
                new(start, 1),
                $"The JSON nests deeper than {Limits.Nesting} levels. A tableau needs three."
            );
        }

        var items = new List<JsonItem>();
        while (reader.Read() && reader.TokenType is not (JsonTokenType.EndArray or JsonTokenType.EndObject))
        {
            JsonItem? key = null;
            if (reader.TokenType == JsonTokenType.PropertyName)
            {
                key = Scalar(ref reader);
                reader.Read();
            }

            items.Add(Value(ref reader) with { Key = key });
        }

        return new(kind, new(start, Characters(reader.TokenStartIndex) + 1 - start), "", items);
    }

    private JsonItem Scalar(ref Utf8JsonReader reader)
    {
        bool quoted = reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName;
        string written = Encoding.UTF8.GetString(reader.ValueSpan.ToArray());
        var token = new Token(Characters(reader.TokenStartIndex), written.Length + (quoted ? 2 : 0));
        try
        {
            return new(reader.TokenType, token, quoted ? reader.GetString()! : written, []);
        }
        catch (InvalidOperationException)
        {
            throw new RefusalException(Rule.Syntax, token, "The string holds half of a surrogate pair. Complete or remove the \\u escape.");
        }
    }

    private long Offset(JsonException fault)
    {
        int start = 0;
        for (long line = 0; line < fault.LineNumber; line++)
            start = Array.IndexOf(_bytes, (byte)'\n', start) + 1;
        return Math.Min(_bytes.Length, start + fault.BytePositionInLine.GetValueOrDefault());
    }

    // Tokens come in order, so counting on from the last one keeps the whole read linear.
    private int Characters(long byteOffset)
    {
        if (byteOffset < _byteOffset)
            (_byteOffset, _charOffset) = (0, 0);
        _charOffset += Encoding.UTF8.GetCharCount(_bytes, _byteOffset, (int)byteOffset - _byteOffset);
        _byteOffset = (int)byteOffset;
        return _charOffset;
    }
}
