using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// The Gromov-Wasserstein loss Σ (C₁[i,k] − C₂[j,l])² T[i,j] T[k,l] of a plan T between two spaces, with no ½ and no root. Minimise it on the
/// <see cref="TransportPolytope"/> of the same masses, off which its formula does not hold. It is not convex, so a solve ends as
/// <see cref="Status.Stationary"/>, at a plan that depends on <see cref="SolveOptions.Start"/>. The default start is pqᵀ.
/// </summary>
public sealed class GromovWasserstein : IObjective, IQuadraticForm
{
    private readonly CouplingForm _form;
    private readonly double[] _p,
        _q;

    /// <summary>Creates the loss. A dense, symmetric matrix is used without a copy.</summary>
    /// <param name="c1">The m × m distances, or other relations, within the first space. They need not be symmetric.</param>
    /// <param name="c2">Those of the second, n × n.</param>
    /// <param name="p">The first space's masses.</param>
    /// <param name="q">The second's, with the same total.</param>
    /// <exception cref="ArgumentException">The sizes or the totals differ, a number is not finite, or a mass is negative.</exception>
    public GromovWasserstein(Matrix c1, Matrix c2, ReadOnlySpan<double> p, ReadOnlySpan<double> q)
        : this(alpha: 1, costs: null, c1, c2, p, q) { }

    /// <summary>Creates the fused loss: (1 − α)⟨M, T⟩, plus α times the plain one.</summary>
    /// <param name="c1">The m × m distances within the first space.</param>
    /// <param name="c2">Those of the second, n × n.</param>
    /// <param name="p">The first space's masses.</param>
    /// <param name="q">The second's, with the same total.</param>
    /// <param name="costs">M, the m × n costs between the two sides' features.</param>
    /// <param name="alpha">α, from 0 to 1.</param>
    /// <exception cref="ArgumentException">The sizes or the totals differ, a number is not finite, or a mass or α is out of range.</exception>
    public GromovWasserstein(Matrix c1, Matrix c2, ReadOnlySpan<double> p, ReadOnlySpan<double> q, Matrix costs, double alpha)
        : this(alpha, costs ?? throw new ArgumentNullException(nameof(costs)), c1, c2, p, q) { }

    private GromovWasserstein(double alpha, Matrix? costs, Matrix c1, Matrix c2, ReadOnlySpan<double> p, ReadOnlySpan<double> q)
    {
        if (alpha is not (>= 0 and <= 1))
            throw new ArgumentOutOfRangeException(nameof(alpha), alpha, "alpha must be from 0 to 1.");
        SquareMatrix first = SquareMatrix.Of(c1, nameof(c1)),
            second = SquareMatrix.Of(c2, nameof(c2));
        Require.Length(p, first.Size, nameof(c1));
        Require.Length(q, second.Size, nameof(c2));
        (_p, _q) = Marginals.Balanced(p, q);

        double[] linear = new double[Require.Cells(p.Length, q.Length)];
        if (costs is not null)
            WriteCosts(costs, 1 - alpha, linear);
        _form = new(first, second, -2 * alpha, linear, alpha * (MeanSquare(first, _p) + MeanSquare(second, _q)));
    }

    /// <inheritdoc/>
    public int Dimension => _form.Dimension;

    ReadOnlySpan<double> IQuadraticForm.Linear => _form.Linear;

    double IQuadraticForm.Constant => _form.Constant;

    /// <inheritdoc/>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Require.Point(x, gradient, Dimension);
        return SharesOfProduct(x) is { } shares ? _form.EvaluateProduct(x, shares, _q, gradient) : _form.Evaluate(x, gradient);
    }

    void IQuadraticForm.AddProduct(Atom atom, double weight, Span<double> gradient) => _form.AddProduct(atom, weight, gradient);

    /// <summary>Σ C[i,k]² pᵢpₖ.</summary>
    private static double MeanSquare(SquareMatrix matrix, double[] masses)
    {
        double[] weighted = new double[masses.Length];
        double sum = 0;
        for (int i = 0; i < masses.Length; i++)
        {
            var row = matrix.Lines(columns: false)[i];
            Vectors.Multiply(row, masses, weighted);
            sum += masses[i] * Vectors.Dot(row, weighted);
        }

        return sum;
    }

    private void WriteCosts(Matrix costs, double factor, double[] linear)
    {
        if (costs.Rows != _p.Length || costs.Columns != _q.Length)
        {
            throw new ArgumentException(
                $"costs must be {_p.Length} by {_q.Length}, but is {costs.Rows} by {costs.Columns}.",
                nameof(costs)
            );
        }
        if (costs.DescribeNonFinite() is { } fault)
            throw new ArgumentException(fault, nameof(costs));
        for (int j = 0; j < _q.Length; j++)
        {
            foreach (var (i, cost) in costs.CopyColumn(j).Index())
                linear[i * _q.Length + j] = factor * cost;
        }
    }

    /// <summary>The u with x = uqᵀ, if x is the default start, whose gradient then needs no matrix product.</summary>
    private double[]? SharesOfProduct(ReadOnlySpan<double> x)
    {
        double total = Math.Max(Vectors.Sum(_p), double.Epsilon);
        double[] shares = Array.ConvertAll(_p, mass => mass / total),
            row = new double[_q.Length];
        for (int i = 0; i < shares.Length; i++)
        {
            TensorPrimitives.Multiply<double>(_q, shares[i], row);
            if (!x.Slice(i * row.Length, row.Length).SequenceEqual(row))
                return null;
        }

        return shares;
    }
}
