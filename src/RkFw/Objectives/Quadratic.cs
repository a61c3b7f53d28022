using System.Numerics.Tensors;

namespace RkFw;

/// <summary>The function ½xᵀQx + qᵀx.</summary>
public sealed class Quadratic : IObjective, IQuadraticForm
{
    private readonly Matrix _matrix;
    private readonly double[] _linear;

    /// <summary>Creates the function.</summary>
    /// <param name="matrix">Q, which must be symmetric and positive semidefinite. Only the symmetry is checked.</param>
    /// <param name="linear">q; zero if left out.</param>
    /// <exception cref="ArgumentException">Q is not square and symmetric, q has the wrong length, or an entry is not finite.</exception>
    public Quadratic(Matrix matrix, ReadOnlySpan<double> linear = default)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.Rows != matrix.Columns)
            throw new ArgumentException($"The matrix must be square, but is {matrix.Rows} by {matrix.Columns}.", nameof(matrix));
        if ((matrix.DescribeNonFinite() ?? DescribeAsymmetry(matrix)) is { } fault)
            throw new ArgumentException(fault, nameof(matrix));
        if (!linear.IsEmpty)
            Require.Length(linear, matrix.Columns, "the matrix");
        (_matrix, _linear) = (matrix, linear.IsEmpty ? new double[matrix.Columns] : Require.Finite(linear));
    }

    /// <inheritdoc/>
    public int Dimension => _linear.Length;

    ReadOnlySpan<double> IQuadraticForm.Linear => _linear;

    double IQuadraticForm.Constant => 0;

    /// <inheritdoc/>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Require.Point(x, gradient, Dimension);
        _matrix.Multiply(x, gradient);
        double value = 0.5 * Vectors.Dot(x, gradient) + Vectors.Dot(x, _linear);
        TensorPrimitives.Add<double>(gradient, _linear, gradient);
        return value;
    }

    void IQuadraticForm.AddProduct(Atom atom, double weight, Span<double> gradient)
    {
        for (int e = 0; e < atom.Values.Length; e++)
        {
            int j = atom.IndexAt(e);
            if (_matrix is DenseMatrix dense)
                Vectors.AddScaled(gradient, weight * atom.Values[e], dense.Panel[j]); // Row j is column j, so take the contiguous one.
            else
                _matrix.AddColumn(j, weight * atom.Values[e], gradient);
        }
    }

    /// <summary>Compares Qv with Qᵀv for one irregular v, which costs two passes for a dense or a sparse Q.</summary>
    private static string? DescribeAsymmetry(Matrix matrix)
    {
        double[] v = [.. Enumerable.Range(1, matrix.Rows).Select(i => 2 + Math.Sin(i))],
            product = matrix.Multiply(v),
            difference = new double[v.Length];
        matrix.MultiplyTransposed(v, difference);
        TensorPrimitives.Subtract<double>(difference, product, difference);
        int worst = Vectors.IndexOfMaxMagnitude(difference);
        return Math.Abs(difference[worst]) > 1e-10 * Math.Abs(TensorPrimitives.MaxMagnitude<double>(product))
            ? $"The matrix must be symmetric, but row {worst} differs from column {worst}. Pass (Q + Qᵀ)/2."
            : null;
    }
}
