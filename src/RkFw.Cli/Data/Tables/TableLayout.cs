using System.Globalization;

namespace RkFw.Cli;

/// <summary>Where a table's data stands in its file, worked out from a sample. What cannot be told for sure is an error that names the option to settle it.</summary>
internal sealed class TableLayout
{
    private readonly List<SampleRow> _body;
    private readonly bool[] _isNumeric;

    public TableLayout(Sample sample, ReadOptions options, List<string> notes)
    {
        if (sample.Body.Count == 0 || (sample.Fault is not null && !sample.Body[0].HasNumber))
            throw sample.Fault ?? DataFile.NoRows(0);
        if (!sample.Body[0].HasNumber)
            throw new InputException($"there are no rows of numbers; line {sample.Rows[^1].Line} is {Words.Quote(string.Join(sample.Delimiter, sample.Rows[^1].Cells))}. If the columns are split by something unusual, name it with --delimiter.");

        _body = sample.Body;
        End = _body.Max(row => row.Filled);
        _isNumeric = [.. Enumerable.Range(0, End).Select(j => _body.Skip(_body.Count > 1 ? 1 : 0).Sum(row => row.IsNumber[j] ? 1 : row.IsText(j) ? -1 : 0) > 0)];

        var rows = sample.Rows;
        int first = rows.FindIndex(row => row == _body[0] || (!IsTitle(row) && !row.IsComment));
        var candidates = rows.Take(first).Select(row => Uncommented(row, sample.Delimiter)).Where(row => !row.HasNumber && CouldName(row)).ToList();
        var header = options.HasHeader == false ? null : candidates.Count > 0 ? candidates.MaxBy(row => (row.Cells.Distinct().Count(cell => cell.Length > 0), row.Line)) : null;

        // A first line of two or three counts is a convention of several tools. The reader checks them against the table.
        if (header is null && rows[first] is { Filled: <= 3 } counts && counts.Filled < End && counts != _body[0] && counts.Cells.Take(counts.Filled).All(IsInteger))
            (Counts, first) = (counts, first + 1);
        if (header is null && (options.HasHeader ?? HoldsNames(rows[first])))
            header = Uncommented(rows[first], sample.Delimiter);

        FirstLine = Math.Max(rows[first].Line, header?.Line + 1 ?? 0);
        foreach (var row in rows.Where(row => row.Line < FirstLine && row.Line != header?.Line))
            notes.Add($"skipped line {row.Line}, which is not a row of the table: {Words.Quote(string.Join(sample.Delimiter, row.Cells.Take(row.Filled)))}.");

        _body = [.. _body.Where(row => row.Line >= FirstLine)];
        HasHeader = header is not null;
        string[] names = header is null ? [] : AlignedNames(header);
        End = Math.Max(End, names.Length);
        while (Start < End - 1 && names.ElementAtOrDefault(Start) is null or "" && _body.All(row => row[Start] == ""))
            Start++;
        if (HasHeader && Start < End - 1 && names.ElementAtOrDefault(Start) is "" or "Unnamed: 0" && HoldsRowNames(Start))
        {
            notes.Add($"column {++Start} has no name and labels the rows, so it is not a feature.");
            HasRowNames = true;
        }

        Names = Distinct(Enumerable.Range(Start, End - Start).Select(j => names.ElementAtOrDefault(j) is { Length: > 0 } name ? name : $"column {j + 1}"), notes);
    }

    /// <summary>The first line that can hold data.</summary>
    public long FirstLine { get; }

    /// <summary>The first cell of a row that is data. Those before it are empty, or the last of them is a row name.</summary>
    public int Start { get; }

    /// <summary>The cell after the last that is data.</summary>
    public int End { get; }

    public bool HasHeader { get; }

    public bool HasRowNames { get; }

    /// <summary>The names of the columns from <see cref="Start"/> on, all different.</summary>
    public string[] Names { get; }

    /// <summary>A skipped line that seems to count the rows and columns.</summary>
    public SampleRow? Counts { get; }

    /// <summary>Whether a column, counted from <see cref="Start"/>, is mostly numbers in the sample.</summary>
    public bool IsNumeric(int column) => _isNumeric.ElementAtOrDefault(Start + column);

    private static bool IsInteger(string cell) => long.TryParse(cell, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out _);

    /// <summary>NumPy writes its header as a comment.</summary>
    private static SampleRow Uncommented(SampleRow row, char delimiter) =>
        row.Cells is ["#", _, ..] && delimiter == ' ' ? new(row.Line, row.Cells[1..])
        : row.Cells[0].StartsWith("# ", StringComparison.Ordinal) ? new(row.Line, [row.Cells[0][2..], .. row.Cells[1..]])
        : row;

    private static string[] Distinct(IEnumerable<string> names, List<string> notes)
    {
        Dictionary<string, int> uses = [];
        return [.. names.Select(name =>
        {
            string unique = name;
            while (!uses.TryAdd(unique, 1))
                unique = $"{name} ({++uses[name]})";
            if (unique != name && uses[name] == 2)
                notes.Add($"more than one column is named {Words.Quote(name)}; the second is called {Words.Quote(unique)} here.");
            return unique;
        })];
    }

    /// <summary>A row with no numbers, or one of the wrong width that is at least half words.</summary>
    private bool IsTitle(SampleRow row)
    {
        int words = Enumerable.Range(0, row.Filled).Count(row.IsText), numbers = row.IsNumber.Count(isNumber => isNumber);
        return words > 0 && (numbers == 0 || (words >= numbers && row.Cells.Length != _body[0].Cells.Length && !CouldName(row)));
    }

    /// <summary>Whether a row is as wide as a header would be. A lone cell is a title, however it is padded.</summary>
    private bool CouldName(SampleRow row) =>
        (row.Cells.Count(cell => cell.Length > 0) > 1 || End == 1 || (End == 2 && (row[0] == "" || (row.Cells.Length == 1 && HoldsRowNames(0) && !_isNumeric[0]))))
        && (Math.Abs(row.Filled - End) <= (_body[0].Cells.Length == row.Cells.Length ? int.MaxValue : 0) || (row.Filled == End - 1 && HoldsRowNames(0)) || IsMiscounted(row));

    /// <summary>Words right above the table, split by its own delimiter, are its header even if they are too few or too many, which is then an error.</summary>
    private bool IsMiscounted(SampleRow row) => row.Line + 1 == _body[0].Line && Math.Abs(row.Filled - End) == 1 && End > 2 && !row.IsComment;

    /// <summary>Whether the first row of the body is a header after all, with numbers among its names.</summary>
    private bool HoldsNames(SampleRow row)
    {
        int[] numbers = [.. Enumerable.Range(0, Math.Min(End, row.Filled)).Where(j => row.IsNumber[j])];
        int word = Enumerable.Range(0, End).FirstOrDefault(j => _isNumeric[j] && row.IsText(j), -1);
        bool counting = numbers.Length > 1 && numbers.All(j => IsInteger(row[j]))
            && numbers.Zip(numbers.Skip(1)).All(pair => long.Parse(row[pair.Second], CultureInfo.InvariantCulture) - long.Parse(row[pair.First], CultureInfo.InvariantCulture) == 1);
        bool fromZero = counting && row[numbers[0]] == "0";
        if (fromZero && row[0] == "" && _body.Skip(1).All(other => other[0] != "") && _body.Count > 1)
            return true;
        if (word < 0 && !(fromZero && numbers.Length > 2 && numbers[..^1].All(j => _body.Any(other => other.IsNumber[j] && !IsInteger(other[j])))))
            return false;
        if (word >= 0 && (numbers.Length == 0 || (counting && numbers.Length > 2) || 2 * numbers.Length < _isNumeric.Count(isNumeric => isNumeric)))
            return true;

        throw new InputException($"line {row.Line} could be a header or a row of data: " +
            (word >= 0 ? $"it has numbers, but {Words.Quote(row[word])} in column {word + 1}" : "it counts 0, 1, 2 as pandas names columns") + ". Settle it with --header or --no-header.");
    }

    /// <summary>The header's names by cell. R leaves out the name of the row names' column.</summary>
    private string[] AlignedNames(SampleRow header)
    {
        int width = _body.Count > 0 ? _body[0].Cells.Length : End;
        if (header.Filled == End - 1 && header.Cells.Length < width && HoldsRowNames(0))
            return ["", .. header.Cells.Take(header.Filled)];
        return header.Cells.Length >= End && header.Filled <= width
            ? header.Cells[..header.Filled]
            : throw new InputException($"line {header.Line} has {Words.Count(header.Filled, "name")}, but the rows have {End} cells. Mend the header, or pass over it with --skip-lines {header.Line}.");
    }

    private bool HoldsRowNames(int column) =>
        _body.DistinctBy(row => row[column]).Count() == _body.Count && _body.All(row => row.IsText(column) || IsInteger(row[column]) || row[column] == "");
}
