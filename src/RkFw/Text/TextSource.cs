using System.Text;

namespace RkFw;

/// <summary>Turns bytes into text, and tells the encoding from the first bytes.</summary>
internal static class TextSource
{
    /// <summary>Whether the first bytes hold a zero that no wide encoding explains.</summary>
    public static bool IsBinary(PeekedStream source) => WideEncoding(source.Head) is null && source.Head.Contains((byte)0);

    /// <param name="source">The bytes.</param>
    /// <param name="note">Told once, in a sentence, if some are not UTF-8.</param>
    public static TextReader Open(PeekedStream source, Action<string> note)
    {
        var encoding = WideEncoding(source.Head)
            ?? Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new Windows1252Fallback(note));
        return new StreamReader(source, encoding, detectEncodingFromByteOrderMarks: false, 1 << 16);
    }

    private static Encoding? WideEncoding(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    /// <summary>
    /// Bytes that are not UTF-8 are read as Windows-1252, with a note. Digits are the same in both, so only names can be
    /// affected.
    /// </summary>
    private sealed class Windows1252Fallback(Action<string> note) : DecoderFallback
    {
        private const string Note =
            "the text is not UTF-8, so names were read as Windows-1252. If they look wrong, save the file as UTF-8.";

        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(note);

        private sealed class Buffer(Action<string> note) : DecoderFallbackBuffer
        {
            private string _text = "";
            private int _next;
            private bool _hasNoted;

            public override int Remaining => _text.Length - _next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                if (!_hasNoted)
                    note(Note);
                _hasNoted = true;
                (_text, _next) = (CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown), 0);
                return true;
            }

            public override char GetNextChar() => Remaining > 0 ? _text[_next++] : '\0';

            public override bool MovePrevious() => _next > 0 && --_next >= 0;
        }
    }
}
