using System.Text.RegularExpressions;

namespace RkFw.Data;

/// <summary>What lines of "label index:value ..." look like.</summary>
internal static partial class LibSvmFormat
{
    /// <summary>Whether the first lines are mostly of this format. The reader is left where it was.</summary>
    public static bool Recognises(LineReader lines)
    {
        int votes = 0;
        for (int seen = 0; seen < 100 && lines.SinceMark < 1_000_000 && lines.Read(); seen++)
        {
            var line = Content(lines.Line);
            if (Opening().IsMatch(line))
                votes++;
            else if (line.ContainsAny(" \t,;|"))
                votes--;
        }

        lines.Rewind();
        return votes > 0;
    }

    /// <summary>A line without its comment.</summary>
    public static ReadOnlySpan<char> Content(ReadOnlySpan<char> line) =>
        (line.IndexOf('#') is >= 0 and int comment ? line[..comment] : line).Trim();

    /// <summary>An optional label, then a pair, then the end or another pair. A time such as 12:30 in a table has no second pair after it.</summary>
    [GeneratedRegex(@"^([^\s:]+\s+)?(qid|[-+]?[0-9]+):[^\s:,;]+(,[0-9]+)?($|\s+[^\s:]+:)")]
    private static partial Regex Opening();
}
