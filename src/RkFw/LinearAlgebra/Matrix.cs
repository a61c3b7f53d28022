namespace RkFw;

/// <summary>
/// A <see cref="DenseMatrix"/> or a <see cref="SparseMatrix"/>. It wraps the caller's arrays, which must not change while it is
/// in use.
/// </summary>
public abstract class Matrix
{
    private protected Matrix(int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(rows);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(columns);
        (Rows, Columns) = (rows, columns);
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>How many numbers are stored.</summary>
    internal abstract int Entries { get; }

    /// <summary>Computes the product Ax.</summary>
    /// <param name="x">One entry a column.</param>
    /// <returns>One entry a row.</returns>
    /// <exception cref="ArgumentException"><paramref name="x"/> has the wrong length.</exception>
    public double[] Multiply(ReadOnlySpan<double> x)
    {
        Require.Length(x, Columns, "the matrix's columns");
        var product = new double[Rows];
        Multiply(x, product);
        return product;
    }

    /// <summary>result ← Ax.</summary>
    internal abstract void Multiply(ReadOnlySpan<double> x, Span<double> result);

    /// <summary>result ← Aᵀr.</summary>
    internal abstract void MultiplyTransposed(ReadOnlySpan<double> r, Span<double> result);

    /// <summary>result ← result + factor × column.</summary>
    internal abstract void AddColumn(int column, double factor, Span<double> result);

    /// <summary>Σᵢ weightᵢ (Aᵢⱼ − centreⱼ)² for each column j.</summary>
    internal abstract double[] SquaredDeviations(double[] centres, double[] weights);

    /// <summary>The row and column of a NaN or an infinity, if there is one.</summary>
    internal abstract (int Row, int Column)? FindNonFinite();

    internal string? DescribeNonFinite() =>
        FindNonFinite() is var (row, column) ? $"The matrix has a non-finite entry at row {row}, column {column}." : null;
}
