namespace RkFw.Cli;

/// <summary>Which cells of a table's rows are data, and what their columns are called, worked out from a sample.</summary>
internal sealed class TableLayout
{
    private readonly Sample _sample;

    public TableLayout(Sample sample, ReadOptions options, List<string> notes)
    {
        (_sample, Preamble) = (sample, new(sample, options.HasHeader));
        if (Preamble.Skipped.ToList() is [var row, ..] skipped)
        {
            notes.Add(
                $"skipped line {row.Line}{(skipped.Count > 1 ? $" and {skipped.Count - 1} more" : "")} above the table: {sample.Quote(row)}."
            );
        }

        var body = sample.Body.FindAll(row => row.Line >= Preamble.FirstLine);
        string[] names = Preamble.Header is { } header ? NamesByCell(header, body) : [];
        string NameOf(int cell) => names.ElementAtOrDefault(cell) ?? "";

        End = Math.Max(sample.Filled, names.Length);
        while (Start < End - 1 && NameOf(Start) == "" && body.All(row => row[Start] == ""))
            Start++;
        HasRowNames = HasHeader && Start < End - 1 && NameOf(Start) is "" or "Unnamed: 0" && Sample.HoldsRowNames(body, Start);
        if (HasRowNames)
            notes.Add($"column {++Start} has no name and labels the rows, so it is not a feature.");

        Names = [.. Enumerable.Range(Start, End - Start).Select(cell => NameOf(cell) == "" ? $"column {cell + 1}" : NameOf(cell))];
        NumberRepeats(Names, notes);
    }

    public Preamble Preamble { get; }

    public char Delimiter => _sample.Delimiter;

    /// <summary>Whether the delimiter is one that is chosen where the comma is the decimal mark.</summary>
    public bool SuggestsDecimalCommas => Delimiter is ';' or '\t';

    /// <summary>The first cell of a row that is data. Those before it are empty, or the last of them is a row name.</summary>
    public int Start { get; }

    /// <summary>The cell after the last that is data.</summary>
    public int End { get; }

    public bool HasHeader => Preamble.Header is not null;

    public bool HasRowNames { get; }

    /// <summary>The names of the columns from <see cref="Start"/> on, all different.</summary>
    public string[] Names { get; }

    /// <summary>Whether a column, counted from <see cref="Start"/>, is mostly numbers in the sample.</summary>
    public bool IsNumeric(int column) => _sample.IsNumeric(Start + column);

    /// <summary>The numbers that the sample's data has at one place in its rows.</summary>
    public IEnumerable<(long Line, string Text)> SampledNumbers(int cell) =>
        _sample
            .Body.Where(row => row.Line >= Preamble.FirstLine && cell < row.Filled && row.IsNumber[cell])
            .Select(row => (row.Line, row[cell]));

    private static void NumberRepeats(string[] names, List<string> notes)
    {
        Dictionary<string, int> uses = [];
        List<string> renamed = [];
        foreach (ref string name in names.AsSpan())
        {
            string written = name;
            while (!uses.TryAdd(name, 1))
                name = $"{written} ({++uses[written]})";
            if (name != written)
                renamed.Add(name);
        }

        if (renamed.Count > 0)
            notes.Add($"columns that repeat an earlier name are called {Words.List(renamed)} here.");
    }

    /// <summary>R leaves out the name of the row names' column, which shifts the others.</summary>
    private string[] NamesByCell(SampleRow header, List<SampleRow> body)
    {
        if (header.Filled == _sample.Filled - 1 && header.Cells.Length < _sample.Width && Sample.HoldsRowNames(body, 0))
            return ["", .. header.Cells.Take(header.Filled)];
        if (header.Cells.Length >= _sample.Filled && header.Filled <= _sample.Width)
            return header.Cells[..header.Filled];

        throw new InputException(
            $"line {header.Line} has {Words.Count(header.Filled, "name")}, but the rows have {_sample.Filled} cells. "
                + $"Mend the header, or pass over it with --skip-lines {header.Line}."
        );
    }
}
