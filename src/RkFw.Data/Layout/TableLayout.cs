namespace RkFw.Data;

/// <summary>Which cells of a table's rows are data, and what their columns are called, worked out from a sample.</summary>
internal sealed class TableLayout
{
    private readonly Sample? _sample;
    private readonly List<SampleRow> _body;

    /// <summary>For a source that says what its columns are. Its sample holds only the cells that are text.</summary>
    public TableLayout(IEnumerable<string> names, List<SampleRow> texts, List<Note> notes)
    {
        _body = texts;
        HasHeader = true;
        Names = [.. names.Select((name, cell) => name.Trim() is "" ? $"column {cell + 1}" : name.Trim())];
        End = Names.Length;
        HasNumbersAsText = Enumerable.Range(0, End).Any(IsWrittenOut);
        NumberRepeats(Names, notes);
    }

    public TableLayout(Sample sample, ReadOptions options, List<Note> notes)
    {
        _sample = sample;
        Preamble = new(sample, options.HasHeader);
        HasHeader = Preamble.Header is not null;
        if (Preamble.Skipped.ToList() is [var row, ..] skipped)
        {
            notes.Add(
                NoteKind.Layout,
                $"skipped {Mention.Line(row.Line)}{(skipped.Count > 1 ? $" and {skipped.Count - 1} more" : "")} above the table: {sample.Quote(row)}."
            );
        }

        var body = _body = sample.Body.FindAll(row => row.Line >= Preamble.FirstLine);
        string[] names = Preamble.Header is { } header ? NamesByCell(sample, header, body) : [];
        string NameOf(int cell) => names.ElementAtOrDefault(cell) ?? "";

        End = Math.Max(sample.Filled, names.Length);
        while (Start < End - 1 && NameOf(Start) == "" && body.All(row => row[Start] == ""))
            Start++;
        HasRowNames = HasHeader && Start < End - 1 && NameOf(Start) is "" or "Unnamed: 0" && Sample.HoldsRowNames(body, Start);
        if (HasRowNames)
            notes.Add(NoteKind.ColumnsLeftOut, $"column {++Start} has no name and labels the rows, so it is not a feature.");

        Names = [.. Enumerable.Range(Start, End - Start).Select(cell => NameOf(cell) == "" ? $"column {cell + 1}" : NameOf(cell))];
        NumberRepeats(Names, notes);
    }

    /// <summary>Null for a source that says what its columns are.</summary>
    public Preamble? Preamble { get; }

    public char Delimiter => _sample?.Delimiter ?? ',';

    /// <summary>Whether the delimiter is one that is chosen where the comma is the decimal mark.</summary>
    public bool SuggestsDecimalCommas => Delimiter is ';' or '\t';

    /// <summary>The first cell of a row that is data. Those before it are empty, or the last of them is a row name.</summary>
    public int Start { get; }

    /// <summary>The cell after the last that is data.</summary>
    public int End { get; }

    public bool HasHeader { get; }

    public bool HasRowNames { get; }

    /// <summary>The names of the columns from <see cref="Start"/> on, all different.</summary>
    public string[] Names { get; }

    /// <summary>Whether a column, counted from <see cref="Start"/>, is mostly numbers in the sample.</summary>
    public bool IsNumeric(int column) => _sample?.IsNumeric(Start + column) ?? IsWrittenOut(column);

    /// <summary>Whether a source with types has a column of numbers as text, whose decimal mark must then be found as in a text table.</summary>
    public bool HasNumbersAsText { get; }

    /// <summary>What the sample's data has at one place in its rows.</summary>
    public IEnumerable<string> Sampled(int cell) => _body.Select(row => row[cell]);

    /// <summary>The unit that the sample's numbers carry at one place in its rows, if they do.</summary>
    public string? UnitAt(int cell) =>
        Sampled(cell).Any(text => text is [.., var last] && !char.IsAsciiDigit(last))
            ? Units.Detect(Sampled(cell), IsNumeric(cell - Start))
            : null;

    /// <summary>The numbers that the sample's data has at one place in its rows, without any unit.</summary>
    public IEnumerable<(long Line, string Text)> SampledNumbers(int cell) =>
        from row in _body
        where cell < row.Filled
        let number = row.IsNumber[cell] ? row[cell] : Units.Split(row[cell])?.Amount
        where number is not null
        select (row.Line, number);

    /// <summary>Digits that are typed as text are codes. With a currency, a per cent sign or grouping they are numbers all the same.</summary>
    private bool IsWrittenOut(int cell)
    {
        static bool IsDressed(string text) =>
            NumberText.TryUnwrap(text, out _, out _) || text.AsSpan().Count(',') + text.AsSpan().Count('.') > 1;
        var numbers = _body.Where(row => cell < row.Filled && row.IsNumber[cell]).Select(row => row[cell]).ToList();
        return numbers.Exists(IsDressed) && numbers.Count > _body.Count(row => row.IsText(cell));
    }

    private static void NumberRepeats(string[] names, List<Note> notes)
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
            notes.Add(NoteKind.Layout, $"columns that repeat an earlier name are called {Mention.Columns(renamed)} here.");
    }

    /// <summary>R leaves out the name of the row names' column, which shifts the others.</summary>
    private static string[] NamesByCell(Sample sample, SampleRow header, List<SampleRow> body)
    {
        if (header.Filled == sample.Filled - 1 && header.Cells.Length < sample.Width && Sample.HoldsRowNames(body, 0))
            return ["", .. header.Cells.Take(header.Filled)];
        if (header.Cells.Length >= sample.Filled && header.Filled <= sample.Width)
            return header.Cells[..header.Filled];

        throw new TableException(
            $"{Mention.Line(header.Line)} has {Words.Count(header.Filled, "name")}, but the rows have {sample.Filled} cells. "
                + $"Mend the header, or pass over it with {Setting.SkipLines} {header.Line}."
        );
    }
}
