namespace RkFw;

/// <summary>A square matrix whose rows and columns are both contiguous. A dense symmetric one is not copied.</summary>
internal sealed class SquareMatrix
{
    private readonly double[] _byRows,
        _byColumns;

    /// <param name="values">The entries, in either order.</param>
    /// <param name="size">The number of rows.</param>
    /// <param name="isColumnMajor">Which order that is.</param>
    public SquareMatrix(double[] values, int size, bool isColumnMajor)
    {
        Size = size;
        double[] other = IsOwnTranspose(values, size) ? values : RkFw.Lines.Transpose(values, size, size);
        (_byRows, _byColumns) = isColumnMajor ? (other, values) : (values, other);
    }

    public int Size { get; }

    public double Largest => Vectors.LargestMagnitude(_byRows);

    public bool IsSymmetric => _byRows == _byColumns;

    public double this[int row, int column] => _byRows[row * Size + column];

    /// <exception cref="ArgumentException">It is not square, or an entry is not finite.</exception>
    public static SquareMatrix Of(Matrix matrix, string name)
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        if (matrix.Rows != matrix.Columns)
            throw new ArgumentException($"{name} must be square, but is {matrix.Rows} by {matrix.Columns}.", name);
        if (matrix.DescribeNonFinite() is { } fault)
            throw new ArgumentException(fault, name);
        if (matrix is DenseMatrix dense)
            return new(dense.Values, matrix.Rows, dense.IsColumnMajor);

        double[] values = new double[Require.Cells(matrix.Rows, matrix.Rows)];
        for (int j = 0; j < matrix.Rows; j++)
            matrix.AddColumn(j, 1, values.AsSpan(j * matrix.Rows, matrix.Rows));
        return new(values, matrix.Rows, isColumnMajor: true);
    }

    /// <summary>Its rows, or its columns.</summary>
    public Panel Lines(bool columns) => new(columns ? _byColumns : _byRows, Size, Size, Size);

    /// <summary>A band of rows at a time, so that the columns' entries that are read stay in the cache.</summary>
    private static bool IsOwnTranspose(double[] values, int size)
    {
        const int Band = 16;
        for (int top = 0; top < size; top += Band)
        {
            for (int j = top; j < size; j++)
            {
                for (int i = top; i < Math.Min(size, top + Band); i++)
                {
                    if (values[i * size + j] != values[j * size + i])
                        return false;
                }
            }
        }

        return true;
    }
}
