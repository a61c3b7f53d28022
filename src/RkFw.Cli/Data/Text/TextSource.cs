using System.IO.Compression;
using System.Text;

namespace RkFw.Cli;

/// <summary>Turns bytes into text: unpacks gzip, and tells the encoding from the first bytes.</summary>
internal static class TextSource
{
    // Without this, a gzip stream that was cut short just ends.
    static TextSource() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    public static TextReader Open(Stream stream, List<string> notes)
    {
        var source = new PeekedStream(stream);
        if (source.Head is [0x1F, 0x8B, ..])
            source = new(new GZipStream(source, CompressionMode.Decompress));

        var encoding = source.Head switch
        {
            [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => throw new InputException(
                "this is a workbook or a zip archive. Save or unpack it as CSV first."
            ),
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            var head when head.Contains((byte)0) => throw new InputException(
                "this is not a text file. Give a table (CSV, TSV) or a LIBSVM file, plain or gzipped."
            ),
            _ => Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new Windows1252Fallback(notes)),
        };
        return new StreamReader(source, encoding, detectEncodingFromByteOrderMarks: false, 1 << 16);
    }

    /// <summary>
    /// Bytes that are not UTF-8 are read as Windows-1252, with a note. Digits are the same in both, so only names can be
    /// affected.
    /// </summary>
    private sealed class Windows1252Fallback(List<string> notes) : DecoderFallback
    {
        private const string Note =
            "the text is not UTF-8, so names were read as Windows-1252. If they look wrong, save the file as UTF-8.";

        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(notes);

        private sealed class Buffer(List<string> notes) : DecoderFallbackBuffer
        {
            private string _text = "";
            private int _next;

            public override int Remaining => _text.Length - _next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                if (!notes.Contains(Note))
                    notes.Add(Note);
                (_text, _next) = (CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown), 0);
                return true;
            }

            public override char GetNextChar() => Remaining > 0 ? _text[_next++] : '\0';

            public override bool MovePrevious() => _next > 0 && --_next >= 0;
        }
    }
}
