using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>A matrix that stores every entry. Column-major is the faster layout for sparse fits.</summary>
public sealed class DenseMatrix : Matrix
{
    private readonly double[] _values;

    private DenseMatrix(double[] values, int rows, int columns, bool columnMajor)
        : base(rows, columns)
    {
        ArgumentNullException.ThrowIfNull(values);
        Require.Length(values, (long)rows * columns, $"{rows} rows by {columns} columns");
        (_values, IsColumnMajor) = (values, columnMajor);
    }

    internal bool IsColumnMajor { get; }

    internal double[] Values => _values;

    internal override int Entries => _values.Length;

    /// <summary>The columns or the rows, whichever are contiguous.</summary>
    internal Panel Panel => IsColumnMajor ? new(_values, Columns, Rows, Rows) : new(_values, Rows, Columns, Columns);

    /// <summary>Wraps, without a copy, an array that holds entry (i, j) at <c>j * rows + i</c>.</summary>
    /// <exception cref="ArgumentException">A size is not positive, or the array's length is not their product.</exception>
    public static DenseMatrix FromColumnMajor(double[] values, int rows, int columns) => new(values, rows, columns, columnMajor: true);

    /// <summary>Wraps, without a copy, an array that holds entry (i, j) at <c>i * columns + j</c>.</summary>
    /// <exception cref="ArgumentException">A size is not positive, or the array's length is not their product.</exception>
    public static DenseMatrix FromRowMajor(double[] values, int rows, int columns) => new(values, rows, columns, columnMajor: false);

    /// <summary>Copies a rectangular array, indexed by row and then column.</summary>
    /// <exception cref="ArgumentException">The array is empty.</exception>
    public static DenseMatrix FromArray(double[,] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        int rows = values.GetLength(0),
            columns = values.GetLength(1);
        double[] copy = new double[Require.Cells(rows, columns)];
        int entry = 0;
        foreach (double value in values)
        {
            copy[entry % columns * rows + entry / columns] = value;
            entry++;
        }

        return FromColumnMajor(copy, rows, columns);
    }

    /// <summary>Copies rows that are arrays of their own.</summary>
    /// <exception cref="ArgumentException">There is no row or no column, or the rows differ in length.</exception>
    public static DenseMatrix FromRows(IReadOnlyList<double[]> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        Require.AtLeast(rows.Count, 1);
        int columns = rows[0]?.Length ?? 0;
        double[] copy = new double[Require.Cells(rows.Count, columns)];
        for (int i = 0; i < rows.Count; i++)
        {
            double[] row = rows[i];
            if (row?.Length != columns)
                Require.Length<double>(row, columns, "the first row", $"rows[{i}]");
            for (int j = 0; j < columns; j++)
                copy[j * rows.Count + i] = row![j];
        }

        return FromColumnMajor(copy, rows.Count, columns);
    }

    /// <summary>A symmetric matrix's rows are its columns, so either layout gives the faster one.</summary>
    internal DenseMatrix AsSymmetric() => FromColumnMajor(_values, Rows, Columns);

    internal override Line? Column(int column) => IsColumnMajor ? new(_values, column * Rows) : new(_values, column, Columns);

    internal override ColumnList? NewColumnList() => IsColumnMajor ? new DenseColumns<double>(Rows) : null;

    internal override Matrix ByColumns() => IsColumnMajor ? this : FromColumnMajor(Lines.Transpose(_values, Rows, Columns), Rows, Columns);

    internal override void MultiplyTransposed(ReadOnlySpan<double> r, ReadOnlySpan<int> columns, Span<double> result)
    {
        if (IsColumnMajor)
            Lines.Dots(_values, Rows, columns, r, result);
        else
            MultiplyTransposed(r, result);
    }

    internal override void Multiply(ReadOnlySpan<double> x, Span<double> result)
    {
        result.Clear();
        if (IsColumnMajor)
        {
            Panel.AddCombination(x, result);
        }
        else if (Columns - x.Count(0.0) > Columns / 32)
        {
            Panel.Dots(x, result);
        }
        else
        {
            for (int j = 0; j < Columns; j++)
            {
                if (x[j] != 0)
                    AddColumn(j, x[j], result);
            }
        }
    }

    internal override void MultiplyTransposed(ReadOnlySpan<double> r, Span<double> result)
    {
        if (IsColumnMajor)
        {
            Panel.Dots(r, result);
            return;
        }

        result.Clear();
        Panel.AddCombination(r, result);
    }

    [MethodImpl(Simd.Hot)]
    internal override void AddColumn(int column, double factor, Span<double> result)
    {
        if (IsColumnMajor)
        {
            Vectors.AddScaled(result, factor, Panel[column]);
            return;
        }

        for (int i = 0; i < result.Length; i++)
            result[i] += factor * _values[i * Columns + column];
    }

    internal override void AddDeviations(double[] centres, double[] weights, double[] sums, double[] squares) =>
        Deviations.Add(_values, IsColumnMajor, centres, weights, sums, squares);

    internal override (int Row, int Column)? FindNonFinite() =>
        Vectors.IndexOfNonFinite(_values) is >= 0 and int at
            ? IsColumnMajor
                ? (at % Rows, at / Rows)
                : (at / Columns, at % Columns)
            : null;
}
