using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>Some columns of a sparse matrix, listed row by row, each row in the order of their indices.</summary>
internal readonly struct SparseRows : IDisposable
{
    // Both hold integers too, so that the pool of doubles can lend them.
    private readonly double[] _entries,
        _ends;

    [MethodImpl(Sweep.Hot)]
    public SparseRows(SparseMatrix matrix, ReadOnlySpan<Image> images, int count)
    {
        _entries = Pool.Rent(checked(2 * count));
        _ends = Pool.Rent(matrix.Rows / 2 + 2);
        var entries = Entries;
        var next = Ends[1..(matrix.Rows + 2)];
        Ends[..(matrix.Rows + 2)].Clear();
        foreach (var image in images)
        {
            foreach (int row in matrix.RowsOf(image.Column))
                next[row + 1]++;
        }

        for (int row = 0; row < matrix.Rows; row++)
            next[row + 1] += next[row];
        foreach (var image in images)
        {
            var rows = matrix.RowsOf(image.Column);
            var values = matrix.ValuesOf(image.Column);
            for (int e = 0; e < rows.Length; e++)
                entries[next[rows[e]]++] = new(image.Index, image.Factor * values[e]);
        }
    }

    private Span<Entry> Entries => MemoryMarshal.Cast<double, Entry>(_entries.AsSpan());

    /// <summary>Row i runs from the i-th of these to the next.</summary>
    private Span<int> Ends => MemoryMarshal.Cast<double, int>(_ends.AsSpan());

    /// <summary>Adds factor × a row to the sums, as far as they reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(Span<double> sums, int row, double factor)
    {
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
