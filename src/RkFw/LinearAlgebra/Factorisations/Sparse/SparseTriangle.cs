using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The L and D of a <see cref="SparseLdl"/>, column by column. Each column has room to gain rows, in rising order.</summary>
internal sealed class SparseTriangle(int size, int room)
{
    /// <summary>A column that is at least this long, and has no gap, is worth the vector kernel.</summary>
    private const int LongColumn = 12;

    public Column[] Columns { get; } = new Column[size];

    /// <summary>The factor of a part fills little of the room, and memory that is never touched costs nothing.</summary>
    public int[] Rows { get; } = GC.AllocateUninitializedArray<int>(room);

    /// <inheritdoc cref="Rows"/>
    public double[] Values { get; } = GC.AllocateUninitializedArray<double>(room);

    /// <summary>A column's parent in the elimination tree is its first row; −1 if it has none.</summary>
    public int Parent(int k) => Columns[k].Count > 0 ? Rows[Columns[k].Start] : -1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DotColumn(int k, ReadOnlySpan<double> x)
    {
        ReadOnlySpan<int> rows = Rows.AsSpan(Columns[k].Start, Columns[k].Count);
        ReadOnlySpan<double> values = Values.AsSpan(Columns[k].Start, rows.Length);
        if (HasNoGap(rows))
            return Vectors.Dot(values, x[rows[0]..]);
        return ShortColumn.Dot(rows, values, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SubtractColumn(int k, double factor, Span<double> x)
    {
        ReadOnlySpan<int> rows = Rows.AsSpan(Columns[k].Start, Columns[k].Count);
        ReadOnlySpan<double> values = Values.AsSpan(Columns[k].Start, rows.Length);
        if (HasNoGap(rows))
            Vectors.AddScaled(x[rows[0]..], -factor, values);
        else
            ShortColumn.AddTo(rows, values, -factor, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasNoGap(ReadOnlySpan<int> rows) => rows.Length >= LongColumn && rows[^1] - rows[0] == rows.Length - 1;

    /// <summary>Where a column stands in the rows and values, how many entries it has so far, and its entry of D⁻¹.</summary>
    public record struct Column(int Start, int Count, double InversePivot);
}
