using System.Globalization;

namespace RkFw.Generator;

/// <summary>A stretch of a file's text, in characters.</summary>
internal readonly record struct Token(int Start, int Length)
{
    public Token Through(Token last) => new(Start, last.Start + last.Length - Start);
}

/// <summary>A place in a file's text. Lines and columns count from 0.</summary>
internal readonly record struct Position(int Offset, int Line, int Column)
{
    public static Position In(string text, int offset)
    {
        int line = 0,
            lineStart = 0;
        offset = Math.Min(offset, text.Length);
        for (int i = 0; i < offset; i++)
        {
            if (text[i] == '\n' || (text[i] == '\r' && (i + 1 == text.Length || text[i + 1] != '\n')))
                (line, lineStart) = (line + 1, i + 1);
        }

        return new(offset, line, offset - lineStart);
    }
}

/// <summary>A diagnostic as plain data, which the compiler can cache and the tool can print.</summary>
internal sealed record Finding(Rule Rule, string Path, Position Start, Position End, string Message)
{
    public string Id => "RKFW" + ((int)Rule).ToString("000", CultureInfo.InvariantCulture);

    public bool IsError => Rule is not (Rule.Node or Rule.MisspeltKey or Rule.OrderExceeded or Rule.KernelNameTaken or Rule.SecondRow);
}
