using System.Numerics.Tensors;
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

    internal override int Entries => _values.Length;

    /// <summary>The columns or the rows, whichever are contiguous.</summary>
    internal Panel Panel => IsColumnMajor ? new(_values, Columns, Rows, Rows) : new(_values, Rows, Columns, Columns);

    /// <summary>Wraps, without a copy, an array that holds entry (i, j) at <c>j * rows + i</c>.</summary>
    /// <exception cref="ArgumentException">A size is not positive, or the array's length is not their product.</exception>
    public static DenseMatrix FromColumnMajor(double[] values, int rows, int columns) => new(values, rows, columns, columnMajor: true);

    /// <summary>Wraps, without a copy, an array that holds entry (i, j) at <c>i * columns + j</c>.</summary>
    /// <exception cref="ArgumentException">A size is not positive, or the array's length is not their product.</exception>
    public static DenseMatrix FromRowMajor(double[] values, int rows, int columns) => new(values, rows, columns, columnMajor: false);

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

    [MethodImpl(Sweep.Hot)]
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

    internal override double[] SquaredDeviations(double[] centres, double[] weights)
    {
        double[] sums = new double[Columns],
            squares = new double[Panel.Length];
        for (int line = 0; line < Panel.Count; line++)
        {
            if (IsColumnMajor)
                TensorPrimitives.Subtract(Panel[line], centres[line], squares);
            else
                TensorPrimitives.Subtract<double>(Panel[line], centres, squares);
            TensorPrimitives.Multiply<double>(squares, squares, squares);
            if (IsColumnMajor)
                sums[line] = Vectors.Dot(squares, weights);
            else
                Vectors.AddScaled(sums, weights[line], squares);
        }

        return sums;
    }

    internal override (int Row, int Column)? FindNonFinite() =>
        Vectors.IndexOfNonFinite(_values) is >= 0 and int at
            ? IsColumnMajor
                ? (at % Rows, at / Rows)
                : (at / Columns, at % Columns)
            : null;
}
