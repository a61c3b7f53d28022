using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>A sparse symmetric matrix as its upper triangle, column after column. Each column ends with its diagonal entry.</summary>
internal sealed record SparseSymmetric(int[] Starts, int[] Rows, double[] Values)
{
    public int Size => Starts.Length - 1;

    /// <summary>Whether each column's rows rise, so that a full column is a plain vector.</summary>
    public bool IsSorted { get; init; }

    [MethodImpl(Simd.Hot)]
    public static SparseSymmetric Of(Matrix matrix)
    {
        List<int> rows = [];
        List<double> values = [];
        int[] starts = new int[matrix.Columns + 1],
            all = [.. Enumerable.Range(0, matrix.Rows)];
        double[] column = new double[matrix.Rows];
        for (int j = 0; j < matrix.Columns; j++)
        {
            matrix.AddColumn(j, 1, column);
            double diagonal = column[j];
            foreach (int i in matrix is SparseMatrix sparse ? sparse.RowsOf(j) : all)
            {
                if (i < j && column[i] != 0)
                {
                    rows.Add(i);
                    values.Add(column[i]);
                }

                column[i] = 0;
            }

            rows.Add(j);
            values.Add(diagonal);
            starts[j + 1] = rows.Count;
        }

        return new(starts, [.. rows], [.. values]);
    }

    public ref double Diagonal(int column) => ref Values[Starts[column + 1] - 1];

    /// <summary>result ← Mx.</summary>
    [MethodImpl(Simd.Hot)]
    public void Multiply(ReadOnlySpan<double> x, Span<double> result)
    {
        for (int k = 0; k < Size; k++)
        {
            result[k] = DotAbove(k, x) + Diagonal(k) * x[k];
            if (x[k] != 0)
                AddAbove(k, x[k], result);
        }
    }

    /// <summary>The product of x with the part of a column that is above the diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DotAbove(int column, ReadOnlySpan<double> x)
    {
        ReadOnlySpan<int> rows = Rows.AsSpan(Starts[column]..(Starts[column + 1] - 1));
        ReadOnlySpan<double> values = Values.AsSpan(Starts[column], rows.Length);
        if (rows.Length == column && IsSorted)
            return Vectors.Dot(values, x);
        return ShortColumn.Dot(rows, values, x);
    }

    /// <summary>Adds a multiple of that part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddAbove(int column, double factor, Span<double> result)
    {
        ReadOnlySpan<int> rows = Rows.AsSpan(Starts[column]..(Starts[column + 1] - 1));
        ReadOnlySpan<double> values = Values.AsSpan(Starts[column], rows.Length);
        if (rows.Length == column && IsSorted)
            Vectors.AddScaled(result, factor, values);
        else
            ShortColumn.AddTo(rows, values, factor, result);
    }

    /// <summary>The matrix whose row and column k are this one's order[k].</summary>
    [MethodImpl(Simd.Hot)]
    public SparseSymmetric Permuted(int[] order)
    {
        var (starts, rows, values) = this;
        int[] places = new int[order.Length],
            newStarts = new int[order.Length + 1];
        for (int k = 0; k < order.Length; k++)
            places[order[k]] = k;
        for (int k = 0; k < order.Length; k++)
        {
            for (int e = starts[k]; e < starts[k + 1]; e++)
                newStarts[Math.Max(places[k], places[rows[e]]) + 1]++;
        }

        for (int k = 0; k < order.Length; k++)
            newStarts[k + 1] += newStarts[k];

        var permuted = new SparseSymmetric(newStarts, new int[rows.Length], new double[rows.Length]);
        int[] next = [.. newStarts];
        for (int k = 0; k < order.Length; k++)
        {
            for (int e = starts[k]; e < starts[k + 1]; e++)
            {
                int column = Math.Max(places[k], places[rows[e]]),
                    at = rows[e] == k ? newStarts[column + 1] - 1 : next[column]++;
                (permuted.Rows[at], permuted.Values[at]) = (Math.Min(places[k], places[rows[e]]), values[e]);
            }
        }

        return permuted;
    }
}
