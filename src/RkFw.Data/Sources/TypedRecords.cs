namespace RkFw.Data;

/// <summary>The records of a source whose cells have types.</summary>
internal abstract class TypedRecords : Records
{
    public override bool IsEmpty
    {
        get
        {
            for (int cell = 0; cell < Count; cell++)
            {
                if (At(cell).Kind != CellKind.Missing)
                    return false;
            }

            return true;
        }
    }

    public sealed override CellText Text(int cell)
    {
        string text = At(cell).ToString();
        return new(text, text.Length);
    }

    public sealed override CellKind KindOf(int cell, string? unit, out double number)
    {
        var value = At(cell);
        number = value.NumberIn(unit);
        return value.Kind;
    }

    /// <summary>The first rows with only their cells of text, in which units can show. No record is used up.</summary>
    public abstract List<SampleRow> SampleTexts();

    protected static string TextOf(Cell cell) => cell.Kind is CellKind.Text or CellKind.Untyped ? cell.ToString() : "";

    protected abstract Cell At(int cell);
}

internal readonly record struct TypedRow(long Line, Cell[] Cells, double Weight = 1);

/// <summary>Typed records that come a row at a time.</summary>
internal sealed class RowRecords : TypedRecords, IDisposable
{
    private readonly IEnumerator<TypedRow> _rest;
    private readonly bool _hasLines;
    private int _taken;
    private TypedRow _row;

    public RowRecords(IEnumerable<TypedRow> rows, bool hasLines)
    {
        _rest = rows.GetEnumerator();
        _hasLines = hasLines;
        while (First.Count < Sample.MostRows && _rest.MoveNext())
            First.Add(_rest.Current);
    }

    /// <summary>The first rows, which have been read ahead.</summary>
    public List<TypedRow> First { get; } = [];

    /// <summary>The columns whose untyped cells have been found to be text.</summary>
    public HashSet<int> TextColumns { get; } = [];

    public override long Line => _row.Line;

    public override int Count => _row.Cells.Length;

    public override double Weight => _row.Weight;

    public override bool Next()
    {
        if (_taken < First.Count)
            _row = First[_taken++];
        else if (_rest.MoveNext())
            _row = _rest.Current;
        else
            return false;
        return true;
    }

    public override string Place(long line) => _hasLines ? Mention.Line(line) : Mention.Row(line);

    public override List<SampleRow> SampleTexts() => [.. First.Select(row => new SampleRow(row.Line, Array.ConvertAll(row.Cells, TextOf)))];

    public override string? TimeUnitOf(int cell) =>
        First.Select(row => row.Cells.ElementAtOrDefault(cell).TimeUnit).FirstOrDefault(unit => unit is not null);

    public void Dispose() => _rest.Dispose();

    protected override Cell At(int cell) =>
        _row.Cells[cell] is { Kind: CellKind.Untyped } untyped && TextColumns.Contains(cell)
            ? untyped with
            {
                Kind = CellKind.Text,
            }
            : _row.Cells[cell];
}
