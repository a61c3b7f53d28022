using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>Some columns of a sparse matrix in a band of rows, listed row by row, each row in the order of their indices.</summary>
internal readonly struct SparseRows : IDisposable
{
    // Both hold integers too, so that the pool of doubles can lend them.
    private readonly double[] _entries,
        _ends;

    [MethodImpl(Simd.Hot)]
    public SparseRows(SparseMatrix matrix, ReadOnlySpan<ScaledColumn> columns, Range band)
    {
        Band = band;
        var (top, height) = band.GetOffsetAndLength(matrix.Rows);
        _ends = Pool.Rent(height / 2 + 2);
        var next = Ends[1..(height + 2)];
        Ends[..(height + 2)].Clear();
        foreach (var column in columns)
        {
            foreach (int row in matrix.RowsOf(column.Column)[matrix.EntriesIn(column.Column, band)])
                next[row - top + 1]++;
        }

        for (int row = 0; row < height; row++)
            next[row + 1] += next[row];
        _entries = Pool.Rent(checked(2 * next[height]));
        var entries = Entries;
        foreach (var column in columns)
        {
            var within = matrix.EntriesIn(column.Column, band);
            var rows = matrix.RowsOf(column.Column)[within];
            var values = matrix.ValuesOf(column.Column)[within];
            for (int e = 0; e < rows.Length; e++)
                entries[next[rows[e] - top]++] = new(column.Index, column.Factor * values[e]);
        }
    }

    public Range Band { get; }

    private Span<Entry> Entries => MemoryMarshal.Cast<double, Entry>(_entries.AsSpan());

    /// <summary>The band's row i runs from the i-th of these to the next.</summary>
    private Span<int> Ends => MemoryMarshal.Cast<double, int>(_ends.AsSpan());

    /// <summary>Adds factor × a row to the sums, as far as they reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(Span<double> sums, int row, double factor)
    {
        row -= Band.Start.Value;
        foreach (var (index, value) in Entries[Ends[row]..Ends[row + 1]])
        {
            if ((uint)index >= (uint)sums.Length)
                return;
            sums[index] += factor * value;
        }
    }

    public void Dispose()
    {
        Pool.Return(_entries);
        Pool.Return(_ends);
    }

    private readonly record struct Entry(int Index, double Value);
}
