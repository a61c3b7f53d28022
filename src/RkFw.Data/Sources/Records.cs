namespace RkFw.Data;

/// <summary>The records of a table of any format, one at a time.</summary>
internal abstract class Records
{
    /// <summary>The line on which the record starts, or its row if there are no lines; from 1.</summary>
    public abstract long Line { get; }

    /// <summary>How many cells the record has.</summary>
    public abstract int Count { get; }

    public abstract bool IsEmpty { get; }

    /// <summary>The record as it stands in a text table, and otherwise nothing.</summary>
    public virtual ReadOnlySpan<char> Raw => [];

    /// <summary>Whether this is a line with nothing on it, not even a delimiter.</summary>
    public virtual bool IsBlank => false;

    /// <summary>How much the source says that the record counts.</summary>
    public virtual double Weight => 1;

    public abstract bool Next();

    public abstract CellText Text(int cell);

    /// <summary>What the source says that a cell is, with its number if that is one. A duration is given in the unit, if it can be.</summary>
    public abstract CellKind KindOf(int cell, string? unit, out double number);

    /// <summary>The unit of a column of durations; null for any other.</summary>
    public virtual string? TimeUnitOf(int cell) => null;

    public virtual string Place(long line) => Mention.Line(line);

    /// <inheritdoc cref="PlainNumber.ReadRun"/>
    public virtual int ReadRun(NumberReader numbers, ReadOnlySpan<int> chosen, Span<double> values) => 0;
}

/// <summary>A source that can give a column of numbers all at once, which is far faster than record by record.</summary>
internal interface IColumnSource
{
    int Rows { get; }

    bool HoldsNumbers(int cell);

    /// <summary>Writes the column, with NaN for a missing value. Several threads may call this at once.</summary>
    void ReadNumbers(int cell, Span<double> column);
}

internal sealed class TextRecords(LineReader lines, char delimiter) : Records
{
    private readonly RecordReader _reader = new(lines, delimiter);

    public override long Line => _reader.Line;

    public override int Count => _reader.Count;

    public override bool IsEmpty => _reader.IsEmpty;

    public override ReadOnlySpan<char> Raw => _reader.Raw;

    public override bool IsBlank => Raw.IsEmpty || (Count < 2 && Raw.IsWhiteSpace());

    public override bool Next() => _reader.ReadAny();

    public override CellText Text(int cell) => _reader.Cell(cell);

    public override CellKind KindOf(int cell, string? unit, out double number)
    {
        number = 0;
        return CellKind.Untyped;
    }

    public override int ReadRun(NumberReader numbers, ReadOnlySpan<int> chosen, Span<double> values) =>
        numbers.ReadRun(_reader, chosen, values);
}
