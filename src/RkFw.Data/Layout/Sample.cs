namespace RkFw.Data;

/// <summary>The first rows of a table, split at one delimiter.</summary>
internal sealed class Sample
{
    public const int MostRows = 200;

    /// <summary>How far down a header is looked for under titles that have numbers or several cells.</summary>
    private const int MostTitles = 20;
    private const int FewestRows = 12;
    private const int EnoughText = 200_000;
    private readonly TableException? _fault;
    private bool?[]? _isNumeric;

    /// <param name="rows">The rows that are not empty.</param>
    /// <param name="delimiter">What they were split at.</param>
    /// <param name="names">When predicting, the names of the columns that a header would have.</param>
    /// <param name="fault">Why no more rows could be read.</param>
    public Sample(List<SampleRow> rows, char delimiter, IReadOnlyList<string> names, TableException? fault = null)
    {
        Rows = rows;
        Delimiter = delimiter;
        _fault = fault;
        Header = names.Count == 0 ? null : rows.Take(MostTitles).FirstOrDefault(row => HasAll(row, names));
        if (Header is null)
            FindBody();
        Header ??= HeaderUnderTitles();
        if (Header is null)
            return;

        bool IsData(SampleRow row) => !row.IsComment || (row.Cells.Length == Header.Cells.Length && !row.HasCommentSign);
        var below = rows.Where(row => row.Line > Header.Line && IsData(row)).GroupBy(row => row.Cells.Length);
        Body = below.MaxBy(alike => (alike.Key >= Header.Filled, alike.Count()))?.ToList() ?? [Header];
        Filled = Math.Max(Body.Max(row => row.Filled), Math.Min(Header.Filled, Width));
        _isNumeric = null;
    }

    private static Sample Split(LineReader lines, char delimiter, IReadOnlyList<string> names)
    {
        List<SampleRow> rows = [];
        TableException? unreadable = null;
        var records = new RecordReader(lines, delimiter);
        try
        {
            while (rows.Count < MostRows && (rows.Count < FewestRows || lines.SinceMark < EnoughText) && records.Read())
                rows.Add(new(records.Line, [.. Enumerable.Range(0, records.Count).Select(i => records[i].ToString())]));
        }
        catch (TableException fault)
        {
            unreadable = fault; // It may be this delimiter that is wrong, and not the file.
        }

        lines.Rewind();
        return new(rows, delimiter, names, unreadable);
    }

    private static bool HasAll(SampleRow row, IReadOnlyList<string> names)
    {
        var find = Cells.Finder(row.Cells);
        return names.All(name => find(name) >= 0);
    }

    /// <summary>A full row of words above numbers, where every row before it has gaps and no more numbers than words.</summary>
    private SampleRow? HeaderUnderTitles()
    {
        bool IsFull(SampleRow row) => row.Filled == Filled && !row.Cells.AsSpan(0, Filled).Contains("");
        bool IsTitle(SampleRow row) =>
            !IsFull(row) && row.IsNumber.Count(isNumber => isNumber) <= Enumerable.Range(0, row.Filled).Count(row.IsText);

        var titles = Rows.Take(MostTitles).TakeWhile(IsTitle).ToList();
        return
            Filled > 2
            && Rows.ElementAtOrDefault(titles.Count) is { HasNumber: false, IsComment: false } row
            && IsFull(row)
            && titles.Exists(title => title.Cells.Length == Width)
            && Enumerable.Range(0, Filled).Any(j => IsNumeric(j) && row.IsText(j))
            ? row
            : null;
    }

    private void FindBody()
    {
        var byWidth = Rows.Where(row => row.HasNumber && !row.IsComment).GroupBy(row => row.Cells.Length);
        Body = byWidth.MaxBy(rows => (rows.Count(), rows.Last().Line))?.ToList() ?? [];

        // A table may hold words alone, or numbers in only a few of its rows.
        var all = Rows.Where(row => !row.IsComment && !row.IsLoneCell)
            .GroupBy(row => row.Cells.Length)
            .MaxBy(rows => rows.Count())
            ?.ToList()
            ?? [];
        IsWords = all.Count > 0 && (Body.Count == 0 || all.Count > 2 * Body.Count + FewestRows);
        if (IsWords)
            Body = all;
        else if (Body.Count == 0 && Rows.All(row => row.Cells.Length == 1))
            Body = [.. Rows];
        Filled = Body.Select(row => row.Filled).DefaultIfEmpty().Max();
    }

    public char Delimiter { get; }

    public List<SampleRow> Rows { get; }

    /// <summary>The header, if the model's names or the titles above it have shown which row it is.</summary>
    public SampleRow? Header { get; }

    /// <summary>Whether the body is all the rows of one width, since few of them have a number.</summary>
    public bool IsWords { get; private set; }

    /// <summary>The rows with numbers in them that have the commonest number of cells.</summary>
    public List<SampleRow> Body { get; private set; } = [];

    /// <summary>The cells of a row of the body.</summary>
    public int Width => Body is [var first, ..] ? first.Cells.Length : 0;

    /// <summary>The same without those at the end that are always empty.</summary>
    public int Filled { get; private set; }

    /// <summary>Splits at the given delimiter, or at the one that gives columns under a header, or else the most numbers.</summary>
    /// <returns>Null for a file with nothing in it.</returns>
    public static Sample? Take(LineReader lines, char? delimiter, IReadOnlyList<string> names)
    {
        string candidates = (delimiter ?? Declared(lines))?.ToString() ?? "\t;|, ";
        var samples = candidates.Select(candidate => Split(lines, candidate, names)).ToList();
        // Names and grouped digits may hold spaces, so those split nothing where another delimiter makes a perfect table.
        if (samples.Exists(sample => sample.Delimiter != ' ' && sample.IsPerfect()))
            samples.RemoveAll(sample => sample.Delimiter == ' ');

        var best = samples
            .Where(sample => names.Count > 0 && sample.Header is { } header && HasAll(header, names))
            .MaxBy(sample => sample.Delimiter != ' ')
            ?? samples.MaxBy(sample =>
                (sample.Width > 1 && (!sample.IsWords || sample.IsEven()), sample.HasNames() || sample.IsEvenWords(), sample.Digits())
            )!;
        if (best.Body.Count > 0)
            return best;
        if (samples.Select(sample => sample._fault).FirstOrDefault(fault => fault is not null) is { } fault)
            throw fault;

        return best.Rows is not [.., var last]
            ? null
            : throw new TableException(
                $"there are no rows of data; {Mention.Line(last.Line)} is {best.Quote(last)}. "
                    + $"If the columns are split by something unusual, name it with {Setting.Delimiter}."
            );
    }

    /// <summary>Whether a column's cells all differ, and are words or whole numbers.</summary>
    public static bool HoldsRowNames(List<SampleRow> rows, int column) =>
        rows.DistinctBy(row => row[column]).Count() == rows.Count
        && rows.All(row => row.IsText(column) || row.IsInteger(column) || row[column] == "");

    /// <summary>Whether a column has more numbers than words. The body's first row may yet be a header, so it has no say.</summary>
    public bool IsNumeric(int column)
    {
        if (column >= Filled)
            return false;
        var voters = Body.Skip(Body.Count > 1 ? 1 : 0);
        _isNumeric ??= new bool?[Filled];
        return _isNumeric[column] ??= voters.Count(row => row.IsNumber[column]) > voters.Count(row => row.IsText(column));
    }

    public string Quote(SampleRow row) => Words.Quote(string.Join(Delimiter, row.Cells.Take(row.Filled)));

    /// <summary>Reads past Excel's first line "sep=;", if there is one.</summary>
    private static char? Declared(LineReader lines)
    {
        char? declared = lines.Read() && lines.Line.Trim('"') is ['s', 'e', 'p', '=', var character] ? character : null;
        if (declared is null)
            lines.Rewind();
        else
            lines.Mark();
        return declared;
    }

    /// <summary>Whether a name for each column stands right above the numbers, with no rarer delimiter left in the cells.</summary>
    private bool HasNames()
    {
        if (Body.Count == 0 || Rows.TakeWhile(row => row != Body[0]).LastOrDefault() is not { HasNumber: false } names)
            return false;
        return names.Filled == Filled && !HidesDelimiter(names) && !HidesDelimiter(Body[0]);
    }

    private bool HidesDelimiter(SampleRow row) => Delimiter is ',' or ' ' && row.Cells.Any(cell => cell.AsSpan().ContainsAny(";\t"));

    /// <summary>Whether, a title or two aside, all rows are of one width. Under a wrong delimiter, words seldom are.</summary>
    private bool IsEven() => Body.Count >= Rows.Count(row => !row.IsComment) - Math.Min(2, Rows.Count / 4) && !Body.Any(HidesDelimiter);

    /// <summary>Whether a row of names comes first, and every row has as many cells.</summary>
    private bool IsPerfect() =>
        Rows is [{ HasNumber: false, Filled: > 1 } names, _, ..] && Rows.TrueForAll(row => row.Cells.Length == names.Cells.Length);

    private bool IsEvenWords() => IsWords && Delimiter != ' ' && IsEven();

    private long Digits() => Body.Sum(row => row.Cells.Where((_, j) => row.IsNumber[j]).Sum(cell => (long)cell.Length));
}
