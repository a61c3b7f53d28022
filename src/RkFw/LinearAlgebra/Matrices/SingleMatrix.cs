namespace RkFw;

/// <summary>
/// A dense matrix of floats, which takes half the memory, and half the time of a pass. All sums are in doubles, so the gap is
/// as exact as ever for the numbers that it holds.
/// </summary>
public sealed class SingleMatrix : Matrix
{
    private readonly float[] _values;
    private readonly bool _columnMajor;

    private SingleMatrix(float[] values, int rows, int columns, bool columnMajor)
        : base(rows, columns)
    {
        ArgumentNullException.ThrowIfNull(values);
        Require.Length(values, (long)rows * columns, $"{rows} rows by {columns} columns");
        _values = values;
        _columnMajor = columnMajor;
    }

    internal override int Entries => _values.Length;

    /// <inheritdoc cref="DenseMatrix.FromColumnMajor"/>
    public static SingleMatrix FromColumnMajor(float[] values, int rows, int columns) => new(values, rows, columns, columnMajor: true);

    /// <inheritdoc cref="DenseMatrix.FromRowMajor"/>
    public static SingleMatrix FromRowMajor(float[] values, int rows, int columns) => new(values, rows, columns, columnMajor: false);

    internal override Line? Column(int column) => _columnMajor ? new(_values, column * Rows) : new(_values, column, Columns);

    internal override ColumnList? NewColumnList() => _columnMajor ? new DenseColumns<float>(Rows) : null;

    internal override Matrix ByColumns() => _columnMajor ? this : FromColumnMajor(Lines.Transpose(_values, Rows, Columns), Rows, Columns);

    internal override void Multiply(ReadOnlySpan<double> x, Span<double> result) => Apply(x[..Columns], result[..Rows], _columnMajor);

    internal override void MultiplyTransposed(ReadOnlySpan<double> r, Span<double> result) =>
        Apply(r[..Rows], result[..Columns], !_columnMajor);

    internal override void AddColumn(int column, double factor, Span<double> result)
    {
        using var entries = new Scratch(Rows);
        Column(column)!.Value.Read(0, 0, entries.Span);
        Vectors.AddScaled(result, factor, entries.Span);
    }

    internal override void AddDeviations(double[] centres, double[] weights, double[] sums, double[] squares) =>
        Deviations.Add(_values, _columnMajor, centres, weights, sums, squares);

    internal override (int Row, int Column)? FindNonFinite()
    {
        int at = Array.FindIndex(_values, value => !float.IsFinite(value));
        if (at < 0)
            return null;
        return _columnMajor ? (at % Rows, at / Rows) : (at / Columns, at % Columns);
    }

    /// <summary>Combines the stored lines by v, or takes their dot products with it.</summary>
    private void Apply(ReadOnlySpan<double> v, Span<double> result, bool combines)
    {
        var lines = new Lines.Every(_values, _columnMajor ? Rows : Columns);
        result.Clear();
        if (combines)
            Lines.AddCombination<float, Lines.Every>(lines, v, result);
        else
            Lines.AddDots<float, Lines.Every>(lines, v, result);
    }
}
