namespace RkFw.Generator;

/// <summary>Collects the findings of one file.</summary>
internal sealed class Report(string path, string text)
{
    private const int MostOfAKind = 20;
    private readonly List<Finding> _findings = [];

    public IReadOnlyList<Finding> Findings => _findings;

    public bool HasErrors => _findings.Any(finding => finding.IsError);

    /// <summary>The user's text as it may stand in a message: short, and on one line.</summary>
    public static string Quote(string words) =>
        "'" + new string([.. words.Take(40).Select(c => char.IsControl(c) ? ' ' : c)]) + (words.Length > 40 ? "…'" : "'");

    /// <summary>Where a stretch of a JSON string's content stands in the file, in which an escape takes several characters.</summary>
    public Token Inside(Token quoted, Token span)
    {
        int Advance(int offset, int characters)
        {
            for (int end = quoted.Start + quoted.Length - 1; characters > 0 && offset < end; characters--)
            {
                offset +=
                    text[offset] != '\\' ? 1
                    : text[offset + 1] == 'u' ? 6
                    : 2;
            }
            return offset;
        }

        int start = Advance(quoted.Start + 1, span.Start);
        return new(start, Advance(start, span.Length) - start);
    }

    public void Add(Rule rule, Token token, string message)
    {
        if (_findings.Count(finding => finding.Rule == rule) < MostOfAKind)
            _findings.Add(new(rule, path, Position.In(text, token.Start), Position.In(text, token.Start + token.Length), message));
    }
}

/// <summary>A fault after which nothing more can be said of the file.</summary>
internal sealed class RefusalException(Rule rule, Token token, string message) : Exception(message)
{
    public Rule Rule => rule;

    public Token Token => token;
}
