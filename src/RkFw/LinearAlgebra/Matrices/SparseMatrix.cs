using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>A matrix that stores its non-zero entries, column by column.</summary>
public sealed unsafe class SparseMatrix : Matrix
{
    private readonly double[] _values;
    private readonly int[] _rowIndices,
        _columnStarts;
    private readonly Lazy<bool> _isSorted;

    private SparseMatrix(double[] values, int[] rowIndices, int[] columnStarts, int rows, int columns)
        : base(rows, columns)
    {
        ArgumentNullException.ThrowIfNull(values);
        ArgumentNullException.ThrowIfNull(rowIndices);
        ArgumentNullException.ThrowIfNull(columnStarts);
        Require.Length(rowIndices, values.Length, "the values");
        Require.Indices(rowIndices, rows);
        Require.Starts(columnStarts, columns, values.Length, "columns");
        (_values, _rowIndices, _columnStarts) = (values, rowIndices, columnStarts);
        _isSorted = new(CheckOrder);
    }

    internal override int Entries => _values.Length;

    /// <summary>Whether each column lists its rows in order, and each once.</summary>
    internal bool IsSorted => _isSorted.Value;

    /// <summary>Whether working on the stored entries beats working on dense copies of a few columns.</summary>
    private bool IsMostlyZero => 6L * Entries < (long)Rows * Columns;

    /// <summary>Wraps compressed sparse column (CSC) arrays without a copy. Rows may come in any order; repeated entries add up.</summary>
    /// <param name="values">The stored entries, column after column.</param>
    /// <param name="rowIndices">The row of each value, from 0.</param>
    /// <param name="columnStarts">Where each column starts in <paramref name="values"/>, and then its length.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <exception cref="ArgumentException">The arrays do not describe a matrix of this size.</exception>
    public static SparseMatrix FromCompressedColumns(double[] values, int[] rowIndices, int[] columnStarts, int rows, int columns) =>
        new(values, rowIndices, columnStarts, rows, columns);

    /// <summary>Copies compressed sparse row (CSR) arrays. Columns may come in any order; repeated entries add up.</summary>
    /// <param name="values">The stored entries, row after row.</param>
    /// <param name="columnIndices">The column of each value, from 0.</param>
    /// <param name="rowStarts">Where each row starts in <paramref name="values"/>, and then its length.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <exception cref="ArgumentException">The arrays do not describe a matrix of this size.</exception>
    public static SparseMatrix FromCompressedRows(
        ReadOnlySpan<double> values,
        ReadOnlySpan<int> columnIndices,
        ReadOnlySpan<int> rowStarts,
        int rows,
        int columns
    )
    {
        Require.Starts(rowStarts, Require.AtLeast(rows, 1), values.Length, "rows");
        int[] rowIndices = new int[values.Length];
        for (int i = 0; i < rows; i++)
            rowIndices.AsSpan(rowStarts[i]..rowStarts[i + 1]).Fill(i);
        return FromTriplets(values, rowIndices, columnIndices, rows, columns);
    }

    /// <summary>Copies entries given by row and column, in any order. Repeated entries add up.</summary>
    /// <exception cref="ArgumentException">The lengths differ, a size is not positive, or an index is out of range.</exception>
    public static SparseMatrix FromTriplets(
        ReadOnlySpan<double> values,
        ReadOnlySpan<int> rowIndices,
        ReadOnlySpan<int> columnIndices,
        int rows,
        int columns
    )
    {
        Require.Length(rowIndices, values.Length, "the values");
        Require.Length(columnIndices, values.Length, "the values");
        Require.Indices(rowIndices, Require.AtLeast(rows, 1));
        Require.Indices(columnIndices, Require.AtLeast(columns, 1));
        int[] starts = new int[columns + 1];
        foreach (int j in columnIndices)
            starts[j + 1]++;
        for (int j = 0; j < columns; j++)
            starts[j + 1] += starts[j];

        double[] sorted = new double[values.Length];
        int[] sortedRows = new int[values.Length],
            next = [.. starts];
        for (int e = 0; e < values.Length; e++)
        {
            int place = next[columnIndices[e]]++;
            sorted[place] = values[e];
            sortedRows[place] = rowIndices[e];
        }

        return new(sorted, sortedRows, starts, rows, columns);
    }

    internal override ColumnList? NewColumnList() => IsMostlyZero ? new SparseColumns(this) : null;

    internal override double Entry(int row, int column)
    {
        var rows = RowsOf(column);
        double sum = 0;
        for (int e = rows.IndexOf(row), last = rows.LastIndexOf(row); e >= 0 && e <= last; e++)
            sum += rows[e] == row ? ValuesOf(column)[e] : 0;
        return sum;
    }

    internal ReadOnlySpan<double> ValuesOf(int column) => _values.AsSpan(_columnStarts[column].._columnStarts[column + 1]);

    internal ReadOnlySpan<int> RowsOf(int column) => _rowIndices.AsSpan(_columnStarts[column].._columnStarts[column + 1]);

    /// <summary>Where a column's entries in a band of rows stand among its own. Unless the band is all rows, the matrix must be sorted.</summary>
    internal Range EntriesIn(int column, Range band)
    {
        var rows = RowsOf(column);
        return (band.Start.Value == 0 ? 0 : CountBelow(rows, band.Start.Value))..(
            band.End.Value == Rows ? rows.Length : CountBelow(rows, band.End.Value)
        );
    }

    [MethodImpl(Simd.Hot)]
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
        int chunks = Workers.Chunks(Entries, Columns);
        fixed (
            double* read = r,
                written = result
        )
        {
            Workers.For(chunks, new DotsJob(this, new(read, r.Length), new(written, result.Length), chunks));
        }
    }

    internal override void AddColumn(int column, double factor, Span<double> result) => AddColumn(column, factor, 0..Rows, result);

    /// <summary>Adds a column's part in a band of rows, as <see cref="EntriesIn"/> finds it.</summary>
    [MethodImpl(Simd.Hot)]
    internal void AddColumn(int column, double factor, Range band, Span<double> result)
    {
        if (RowsOf(column).Length == Rows && IsSorted)
        {
            Vectors.AddScaled(result[band], factor, ValuesOf(column)[band]);
            return;
        }

        var within = EntriesIn(column, band);
        var rows = RowsOf(column)[within];
        ref int row = ref MemoryMarshal.GetReference(rows);
        ref double value = ref Simd.Start(ValuesOf(column)[within], rows.Length);
        nint e = 0;
        for (; e + 3 < rows.Length; e += 4)
        {
            result[Unsafe.Add(ref row, e)] += factor * Unsafe.Add(ref value, e);
            result[Unsafe.Add(ref row, e + 1)] += factor * Unsafe.Add(ref value, e + 1);
            result[Unsafe.Add(ref row, e + 2)] += factor * Unsafe.Add(ref value, e + 2);
            result[Unsafe.Add(ref row, e + 3)] += factor * Unsafe.Add(ref value, e + 3);
        }

        for (; e < rows.Length; e++)
            result[Unsafe.Add(ref row, e)] += factor * Unsafe.Add(ref value, e);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double Dot(int column, ReadOnlySpan<double> r)
    {
        int start = _columnStarts[column],
            count = _columnStarts[column + 1] - start;
        if (count == Rows && IsSorted)
            return Vectors.Dot(ValuesOf(column), r);

        ref int row = ref MemoryMarshal.GetReference(_rowIndices.AsSpan(start, count));
        ref double value = ref Simd.Start(_values.AsSpan(start), count);
        double s0 = 0,
            s1 = 0,
            s2 = 0,
            s3 = 0;
        nint e = 0;
        for (; e + 3 < count; e += 4)
        {
            s0 += Unsafe.Add(ref value, e) * r[Unsafe.Add(ref row, e)];
            s1 += Unsafe.Add(ref value, e + 1) * r[Unsafe.Add(ref row, e + 1)];
            s2 += Unsafe.Add(ref value, e + 2) * r[Unsafe.Add(ref row, e + 2)];
            s3 += Unsafe.Add(ref value, e + 3) * r[Unsafe.Add(ref row, e + 3)];
        }

        for (; e < count; e++)
            s0 += Unsafe.Add(ref value, e) * r[Unsafe.Add(ref row, e)];
        return s0 + s1 + (s2 + s3);
    }

    [MethodImpl(Simd.Hot)]
    internal override void AddDeviations(double[] centres, double[] weights, double[] sums, double[] squares)
    {
        double total = Vectors.Sum(weights);
        int weighted = Rows - weights.AsSpan().Count(0.0);
        using var scratch = new Scratch(Rows);
        var column = scratch.Span;
        column.Clear();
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
                    double deviation = column[i] - centres[j];
                    sums[j] += weights[i] * deviation;
                    squares[j] += weights[i] * deviation * deviation;
                    seenWeight += weights[i];
                    seen++;
                }

                column[i] = 0;
            }

            double absentWeight = seen < weighted ? Math.Max(0, total - seenWeight) : 0;
            sums[j] -= absentWeight * centres[j];
            squares[j] += absentWeight * centres[j] * centres[j];
        }
    }

    internal override (int Row, int Column)? FindNonFinite() =>
        Vectors.IndexOfNonFinite(_values) is >= 0 and int at
            ? (_rowIndices[at], Array.FindLastIndex(_columnStarts, start => start <= at))
            : null;

    [MethodImpl(Simd.Hot)]
    private bool CheckOrder()
    {
        for (int j = 0; j < Columns; j++)
        {
            var rows = RowsOf(j);
            for (int e = 1; e < rows.Length; e++)
            {
                if (rows[e] <= rows[e - 1])
                    return false;
            }
        }

        return true;
    }

    private static int CountBelow(ReadOnlySpan<int> rows, int row)
    {
        int found = rows.BinarySearch(row);
        return found >= 0 ? found : ~found;
    }

    private readonly struct DotsJob(SparseMatrix matrix, Pinned r, Pinned result, int chunks) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            Span<double> read = r.Span,
                written = result.Span;
            for (int j = FirstColumn(chunk), end = FirstColumn(chunk + 1); j < end; j++)
                written[j] = matrix.Dot(j, read);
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
