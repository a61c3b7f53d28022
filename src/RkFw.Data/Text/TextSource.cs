using System.Text;

namespace RkFw.Data;

/// <summary>Turns bytes into text, and tells the encoding from the first bytes.</summary>
internal static class TextSource
{
    public static TextReader Open(PeekedStream source, List<Note> notes)
    {
        var encoding = source.Head switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            var head when head.Contains((byte)0) => throw new TableException(
                "this is not a text file, a workbook or a Parquet file. Save it as one of those."
            ),
            _ => Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new Windows1252Fallback(notes)),
        };
        return new StreamReader(source, encoding, detectEncodingFromByteOrderMarks: false, 1 << 16);
    }

    /// <summary>
    /// Bytes that are not UTF-8 are read as Windows-1252, with a note. Digits are the same in both, so only names can be
    /// affected.
    /// </summary>
    private sealed class Windows1252Fallback(List<Note> notes) : DecoderFallback
    {
        private const string Note =
            "the text is not UTF-8, so names were read as Windows-1252. If they look wrong, save the file as UTF-8.";

        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(notes);

        private sealed class Buffer(List<Note> notes) : DecoderFallbackBuffer
        {
            private string _text = "";
            private int _next;

            public override int Remaining => _text.Length - _next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                if (!notes.Exists(note => note.Marked == Note))
                    notes.Add(NoteKind.Layout, Note);
                (_text, _next) = (CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown), 0);
                return true;
            }

            public override char GetNextChar() => Remaining > 0 ? _text[_next++] : '\0';

            public override bool MovePrevious() => _next > 0 && --_next >= 0;
        }
    }
}
