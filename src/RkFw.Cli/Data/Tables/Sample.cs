namespace RkFw.Cli;

/// <summary>One row of a <see cref="Sample"/>.</summary>
internal sealed record SampleRow(long Line, string[] Cells)
{
    public bool[] IsNumber { get; } = [.. Cells.Select(cell => NumberReader.LooksNumeric(cell))];

    /// <summary>The cells up to the last that is not empty.</summary>
    public int Filled { get; } = Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public bool IsComment => Cells[0] is "#" or ['#', ' ' or '#', ..] || (Cells[0].StartsWith('#') && !HasNumber && !NumberReader.IsMissing(Cells[0]));

    public bool HasNumber => IsNumber.Contains(true);

    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public bool IsText(int column) => !NumberReader.IsMissing(this[column]) && !IsNumber[column];
}

/// <summary>The first rows of a table, split at one delimiter.</summary>
internal sealed class Sample
{
    private const int MostRows = 200, FewestRows = 12, EnoughText = 200_000;

    private Sample(LineReader lines, char delimiter)
    {
        Delimiter = delimiter;
        var records = new RecordReader(lines, delimiter);
        try
        {
            while (Rows.Count < MostRows && (Rows.Count < FewestRows || lines.SinceMark < EnoughText) && records.Read())
                Rows.Add(new(records.Line, [.. Enumerable.Range(0, records.Count).Select(i => records[i].ToString())]));
        }
        catch (InputException fault)
        {
            Fault = fault; // It may be this delimiter that is wrong, and not the file.
        }

        lines.Rewind();
        var numeric = Rows.Where(row => row.HasNumber && !row.IsComment).ToList();
        Body = [.. (numeric.Count > 0 ? numeric : Rows).GroupBy(row => row.Cells.Length).MaxBy(rows => (rows.Count(), rows.Last().Line)) ?? Enumerable.Empty<SampleRow>()];
    }

    public char Delimiter { get; }

    public InputException? Fault { get; }

    public List<SampleRow> Rows { get; } = [];

    /// <summary>The rows with numbers in them that have the commonest number of cells.</summary>
    public List<SampleRow> Body { get; }

    private int Width => Body is [var first, ..] ? first.Cells.Length : 0;

    /// <summary>Splits at the given delimiter, or at the one that gives columns under a header, or else the most numbers.</summary>
    public static Sample Take(LineReader lines, char? delimiter)
    {
        if ((delimiter ?? Declared(lines)) is { } given)
            return new(lines, given);

        var samples = "\t;|, ".Select(candidate => new Sample(lines, candidate)).ToList();
        return samples.MaxBy(sample => (sample.Width > 1, sample.Digits() > 0, sample.HasNames(), sample.Digits()))!;
    }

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

    /// <summary>Whether a row of names, as many as there are columns, stands right above the numbers, with no rarer delimiter left in their cells.</summary>
    private bool HasNames() =>
        Body.Count > 0 && Rows.IndexOf(Body[0]) is > 0 and int first && Rows[first - 1] is { HasNumber: false } names && names.Filled == Body.Max(row => row.Filled)
        && (Delimiter is not (',' or ' ') || !names.Cells.Concat(Body[0].Cells).Any(cell => cell.AsSpan().ContainsAny(";\t")));

    private long Digits() => Body.Sum(row => row.Cells.Where((_, j) => row.IsNumber[j]).Sum(cell => (long)cell.Length));
}
