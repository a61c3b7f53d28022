namespace RkFw;

/// <summary>
/// A <see cref="DenseMatrix"/>, a <see cref="SingleMatrix"/> or a <see cref="SparseMatrix"/>. Where it wraps the caller's arrays,
/// they must not change while it is in use.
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

    /// <summary>The same for several vectors x that lie end to end, as the results then do.</summary>
    internal void MultiplyEach(ReadOnlySpan<double> vectors, Span<double> results)
    {
        for (int k = 0; k < vectors.Length / Columns; k++)
            Multiply(vectors.Slice(k * Columns, Columns), results.Slice(k * Rows, Rows));
    }

    /// <summary>result ← Aᵀr.</summary>
    internal abstract void MultiplyTransposed(ReadOnlySpan<double> r, Span<double> result);

    /// <summary>The same for several vectors r that lie end to end, as the results then do.</summary>
    internal void MultiplyEachTransposed(ReadOnlySpan<double> vectors, Span<double> results)
    {
        for (int k = 0; k < vectors.Length / Rows; k++)
            MultiplyTransposed(vectors.Slice(k * Rows, Rows), results.Slice(k * Columns, Columns));
    }

    /// <summary>result ← result + factor × column.</summary>
    internal abstract void AddColumn(int column, double factor, Span<double> result);

    /// <summary>The entries of Aᵀr at these columns. The others are left holding anything.</summary>
    internal virtual void MultiplyTransposed(ReadOnlySpan<double> r, ReadOnlySpan<int> columns, Span<double> result) =>
        MultiplyTransposed(r, result);

    /// <summary>Adds Σᵢ weightᵢ(Aᵢⱼ − centreⱼ) to each column's sum, and the same with the difference squared to its square.</summary>
    internal abstract void AddDeviations(double[] centres, double[] weights, double[] sums, double[] squares);

    /// <summary>Where a column's entries stand; null if they are not all stored.</summary>
    internal virtual Line? Column(int column) => null;

    /// <summary>An empty list of this matrix's columns that needs no copy of them; null if copies would be faster.</summary>
    internal abstract ColumnList? NewColumnList();

    /// <summary>The same matrix with contiguous columns, copied if they are not.</summary>
    internal virtual Matrix ByColumns() => this;

    internal double[] CopyColumn(int column)
    {
        double[] copy = new double[Rows];
        AddColumn(column, 1, copy);
        return copy;
    }

    internal virtual double Entry(int row, int column) => Column(column)!.Value[row];

    /// <summary>The row and column of a NaN or an infinity, if there is one.</summary>
    internal abstract (int Row, int Column)? FindNonFinite();

    internal string? DescribeNonFinite() =>
        FindNonFinite() is var (row, column) ? $"The matrix has a non-finite entry at row {row}, column {column}." : null;
}
