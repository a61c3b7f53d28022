using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>A matrix that stores its non-zero entries, column by column.</summary>
public sealed class SparseMatrix : Matrix
{
    private readonly double[] _values;
    private readonly int[] _rowIndices,
        _columnStarts;

    private SparseMatrix(double[] values, int[] rowIndices, int[] columnStarts, int rows, int columns)
        : base(rows, columns)
    {
        ArgumentNullException.ThrowIfNull(values);
        ArgumentNullException.ThrowIfNull(rowIndices);
        ArgumentNullException.ThrowIfNull(columnStarts);
        Require.Length(rowIndices, values.Length, "the values");
        Require.Length(columnStarts, columns + 1L, "the columns, and one to end the last");
        Require.Indices(rowIndices, rows);
        if (columnStarts[0] != 0 || columnStarts[^1] != values.Length)
        {
            throw new ArgumentException(
                $"columnStarts must run from 0 to {values.Length}, but runs from {columnStarts[0]} to {columnStarts[^1]}.",
                nameof(columnStarts)
            );
        }

        for (int j = 0; j < columns; j++)
        {
            if (columnStarts[j] > columnStarts[j + 1])
                throw new ArgumentException($"columnStarts must not decrease, but does after index {j}.", nameof(columnStarts));
        }

        (_values, _rowIndices, _columnStarts) = (values, rowIndices, columnStarts);
    }

    internal override int Entries => _values.Length;

    /// <summary>Whether working on the stored entries beats working on dense copies of a few columns.</summary>
    internal bool IsMostlyZero => 6L * Entries < (long)Rows * Columns;

    /// <summary>Wraps compressed sparse column (CSC) arrays without a copy. Rows may come in any order; repeated entries add up.</summary>
    /// <param name="values">The stored entries, column after column.</param>
    /// <param name="rowIndices">The row of each value, from 0.</param>
    /// <param name="columnStarts">Where each column starts in <paramref name="values"/>, and then its length.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <exception cref="ArgumentException">The arrays do not describe a matrix of this size.</exception>
    public static SparseMatrix FromCompressedColumns(double[] values, int[] rowIndices, int[] columnStarts, int rows, int columns) =>
        new(values, rowIndices, columnStarts, rows, columns);

    internal ReadOnlySpan<double> ValuesOf(int column) => _values.AsSpan(_columnStarts[column].._columnStarts[column + 1]);

    internal ReadOnlySpan<int> RowsOf(int column) => _rowIndices.AsSpan(_columnStarts[column].._columnStarts[column + 1]);

    [MethodImpl(Sweep.Hot)]
    internal override void Multiply(ReadOnlySpan<double> x, Span<double> result)
    {
        result.Clear();
        for (int j = 0; j < x.Length; j++)
        {
            if (x[j] != 0)
                AddColumn(j, x[j], result);
        }
    }

    internal override void MultiplyTransposed(ReadOnlySpan<double> r, Span<double> result)
    {
        var job = new DotsJob(this, r, result, Workers.Chunks(Entries, Columns));
        Workers.For(job.Chunks, ref job);
    }

    [MethodImpl(Sweep.Hot)]
    internal override void AddColumn(int column, double factor, Span<double> result)
    {
        var rows = RowsOf(column);
        var values = ValuesOf(column)[..rows.Length];
        for (int e = 0; e < rows.Length; e++)
            result[rows[e]] += factor * values[e];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double Dot(int column, ReadOnlySpan<double> r)
    {
        int start = _columnStarts[column],
            count = _columnStarts[column + 1] - start;
        ref int row = ref MemoryMarshal.GetReference(_rowIndices.AsSpan(start, count));
        ref double value = ref Sweep.Start(_values.AsSpan(start), count);
        double even = 0,
            odd = 0;
        nint e = 0;
        for (; e + 1 < count; e += 2)
        {
            even += Unsafe.Add(ref value, e) * r[Unsafe.Add(ref row, e)];
            odd += Unsafe.Add(ref value, e + 1) * r[Unsafe.Add(ref row, e + 1)];
        }

        return e < count ? even + odd + Unsafe.Add(ref value, e) * r[Unsafe.Add(ref row, e)] : even + odd;
    }

    [MethodImpl(Sweep.Hot)]
    internal override double[] SquaredDeviations(double[] centres, double[] weights)
    {
        double total = TensorPrimitives.Sum<double>(weights);
        int weighted = weights.Count(weight => weight > 0);
        double[] sums = new double[Columns],
            column = new double[Rows];
        for (int j = 0; j < Columns; j++)
        {
            // Through a dense column, so that repeated entries are added before they are squared.
            AddColumn(j, 1, column);
            double seenWeight = 0;
            int seen = 0;
            foreach (int i in RowsOf(j))
            {
                if (column[i] != 0 && weights[i] > 0)
                {
                    sums[j] += weights[i] * (column[i] - centres[j]) * (column[i] - centres[j]);
                    (seenWeight, seen) = (seenWeight + weights[i], seen + 1);
                }

                column[i] = 0;
            }

            if (seen < weighted)
                sums[j] += Math.Max(0, total - seenWeight) * centres[j] * centres[j];
        }

        return sums;
    }

    internal override (int Row, int Column)? FindNonFinite() =>
        Vectors.IndexOfNonFinite(_values) is >= 0 and int at
            ? (_rowIndices[at], Array.FindLastIndex(_columnStarts, start => start <= at))
            : null;

    private readonly ref struct DotsJob(SparseMatrix matrix, ReadOnlySpan<double> r, Span<double> result, int chunks) : IJob
    {
        private readonly ReadOnlySpan<double> _r = r;
        private readonly Span<double> _result = result;

        public int Chunks => chunks;

        [MethodImpl(Sweep.Hot)]
        public void Run(int chunk)
        {
            var r = _r;
            for (int j = FirstColumn(chunk), end = FirstColumn(chunk + 1); j < end; j++)
                _result[j] = matrix.Dot(j, r);
        }

        // Chunks hold equal numbers of entries, not of columns.
        private int FirstColumn(int chunk)
        {
            if (chunk == 0 || chunk == chunks)
                return chunk == 0 ? 0 : matrix.Columns;
            int found = Array.BinarySearch(matrix._columnStarts, (int)((long)matrix.Entries * chunk / chunks));
            return found >= 0 ? found : ~found;
        }
    }
}
