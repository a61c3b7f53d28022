using System.Numerics.Tensors;

namespace RkFw;

/// <summary>The function ½xᵀQx + qᵀx.</summary>
public sealed class Quadratic : IObjective, IQuadraticForm
{
    /// <summary>The multiplications that Lanczos's method may take to find a negative eigenvalue. They find any, up to 125 rows.</summary>
    private const long MostLanczosWork = 2_000_000;

    private readonly Lazy<double[]?> _concavity;
    private readonly Matrix _matrix;
    private readonly double[] _linear;

    /// <summary>Creates the function.</summary>
    /// <param name="matrix">Q, which must be symmetric and positive semidefinite. If a solve sees that it is not, it ends as <see cref="Status.NotConvex"/>.</param>
    /// <param name="linear">q; zero if left out.</param>
    /// <exception cref="ArgumentException">Q is not square and symmetric, q has the wrong length, or an entry is not finite.</exception>
    public Quadratic(Matrix matrix, ReadOnlySpan<double> linear = default)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.Rows != matrix.Columns)
            throw new ArgumentException($"The matrix must be square, but is {matrix.Rows} by {matrix.Columns}.", nameof(matrix));
        using var threads = Workers.Allow(null);
        if (DescribeFault(matrix) is { } fault)
            throw new ArgumentException(fault, nameof(matrix));
        if (!linear.IsEmpty)
            Require.Length(linear, matrix.Columns, "the matrix");
        _matrix = matrix is DenseMatrix dense ? dense.AsSymmetric() : matrix;
        _linear = linear.IsEmpty ? new double[matrix.Columns] : Require.Finite(linear);
        _concavity = new(FindConcavity);
    }

    /// <inheritdoc/>
    public int Dimension => _linear.Length;

    ReadOnlySpan<double> IQuadraticForm.Linear => _linear;

    double IQuadraticForm.Constant => Constant;

    internal double Constant { get; init; }

    Matrix IQuadraticForm.Hessian => _matrix;

    double[]? IQuadraticForm.Concavity => _concavity.Value;

    /// <inheritdoc/>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Require.Point(x, gradient, Dimension);
        _matrix.Multiply(x, gradient);
        double value = 0.5 * Vectors.Dot(x, gradient) + Vectors.Dot(x, _linear) + Constant;
        TensorPrimitives.Add<double>(gradient, _linear, gradient);
        return value;
    }

    void IQuadraticForm.AddProduct(Atom atom, double weight, Span<double> gradient)
    {
        for (int e = 0; e < atom.Values.Length; e++)
            _matrix.AddColumn(atom.IndexAt(e), weight * atom.Values[e], gradient);
    }

    /// <summary>A curvature that is negative by less than rounding explains, as a singular matrix's is, does not count.</summary>
    private double[]? FindConcavity()
    {
        if (IsDiagonallyDominant())
            return null;

        int products = (int)Math.Clamp(MostLanczosWork / Math.Max(1, _matrix.Entries), 3, 128);
        var lanczos = new Lanczos(Dimension, MultiplyNegated, products, restarts: 1);
        double largest = Enumerable.Range(0, Dimension).Max(j => _matrix.Entry(j, j));
        return lanczos.Largest(_ => 0).Value > 1e-12 * largest ? lanczos.Vector : null;
    }

    /// <summary>By Gershgorin's theorem, such a matrix has no negative eigenvalue.</summary>
    private bool IsDiagonallyDominant() =>
        _matrix is SparseMatrix sparse
        && Enumerable.Range(0, Dimension).All(j => 2 * sparse.Entry(j, j) >= Vectors.SumOfMagnitudes(sparse.ValuesOf(j)));

    private void MultiplyNegated(ReadOnlySpan<double> v, Span<double> result)
    {
        _matrix.MultiplyTransposed(v, result);
        TensorPrimitives.Negate(result, result);
    }

    /// <summary>Compares Qv with Qᵀv for one irregular v, which costs two passes for a dense or a sparse Q.</summary>
    private static string? DescribeFault(Matrix matrix)
    {
        double[] v = [.. Enumerable.Range(1, matrix.Rows).Select(i => 2 + Math.Sin(i))],
            product = matrix.Multiply(v),
            difference = new double[v.Length];
        if (Vectors.IndexOfNonFinite(product) >= 0)
            return matrix.DescribeNonFinite();

        matrix.MultiplyTransposed(v, difference);
        TensorPrimitives.Subtract<double>(difference, product, difference);
        int worst = Vectors.IndexOfMaxMagnitude(difference);
        return Math.Abs(difference[worst]) > 1e-10 * Math.Abs(TensorPrimitives.MaxMagnitude<double>(product))
            ? $"The matrix must be symmetric, but row {worst} differs from column {worst}. Pass (Q + Qᵀ)/2."
            : null;
    }
}
