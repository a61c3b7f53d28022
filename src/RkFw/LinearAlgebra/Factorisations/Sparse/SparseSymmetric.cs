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
}
