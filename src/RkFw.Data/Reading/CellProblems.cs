namespace RkFw.Data;

/// <summary>Words a source's bad cells with their places. They are held back until it is known that they lie in the table.</summary>
internal sealed class CellProblems(Source source, StoredRows rows)
{
    public const string NotFinite = "is not a finite number. Replace it, or blank it.",
        TooLargeForSingle = $"is too large for single precision. Do without {Setting.Single}.";

    private readonly Records _records = source.Records!;
    private readonly TableLayout _layout = source.Layout!;
    private readonly List<(string Kind, string? Text)> _held = [];

    /// <summary>The current record.</summary>
    public string Line => rows.Targets.PlaceOf(_records.Line);

    public string NameOf(int cell) => _layout.Names[cell - _layout.Start];

    public string Place(int cell) => Place(_records.Line, cell);

    public string Place(long line, int cell) =>
        $"{rows.Targets.PlaceOf(line)}, column {cell + 1}"
        + (_layout.HasHeader && cell >= _layout.Start ? $" ({Mention.Column(NameOf(cell))})" : "");

    public void Report(int cell, string why) =>
        Report($"{cell} {why}", () => $"{Place(cell)}: {Words.Quote(_records.Text(cell).Span)} {why}");

    /// <summary>Only the first problem of a kind is put into words.</summary>
    public void Report(string kind, Func<string> describe) =>
        _held.Add((kind, rows.HasProblem(kind) || _held.Exists(held => held.Kind == kind) ? null : describe()));

    public void Confirm()
    {
        foreach (var (kind, text) in _held)
            rows.Report(kind, () => text!);
        _held.Clear();
    }

    public void Withdraw() => _held.Clear();
}
