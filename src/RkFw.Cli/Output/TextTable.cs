namespace RkFw.Cli;

/// <summary>Rows of text, for the terminal, a page or a CSV file.</summary>
internal sealed record TextTable(string[] Header, IReadOnlyList<string[]> Rows)
{
    public string ToCsv() => string.Concat(Rows.Prepend(Header).Select(row => string.Join(',', row.Select(Words.Cell)) + "\n"));
}
