using System.Numerics.Tensors;

namespace RkFw;

/// <summary>The set ‖x‖∞ ≤ radius, ‖x‖₁ ≤ k·radius. Its atoms have k entries of ±radius.</summary>
/// <param name="k">The number of non-zero entries in an atom.</param>
/// <param name="radius">The bound on each entry.</param>
/// <exception cref="ArgumentOutOfRangeException">k is not positive, or the radius is negative or not finite.</exception>
public sealed class KSparsePolytope(int k, double radius) : Region
{
    private readonly int _k = Require.AtLeast(k, 1);
    private readonly double _radius = Require.Size(radius);

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        var ranking = atom.Workspace.State(this, gradient.Length, static (region, dimension) =>
            new Ranking(Math.Min(region._k, dimension))
        );
        foreach (int j in ranking.Best(gradient, byMagnitude: true, out _))
            atom.Add(j, gradient[j] > 0 ? -_radius : _radius);
    }

    internal override bool? Contains(ReadOnlySpan<double> x) =>
        Math.Max(Math.Abs(TensorPrimitives.MaxMagnitude(x)), TensorPrimitives.SumOfMagnitudes(x) / _k) <= _radius * (1 + Margin);

    internal override bool Clamp(Span<double> x) => Clamp(x, -_radius, _radius);

    internal override Projection NewProjection(int dimension) =>
        L1Projection.Capped(Vectors.Filled(dimension, 1), _radius, _k * _radius, signed: true);

    /// <summary>The sizes of x's entries, with k more that take up what those leave, lie on a capped simplex.</summary>
    internal override Mixture Decompose(double[] x)
    {
        if (_radius == 0)
            return Mixture.Of(x);
        int k = Math.Min(_k, x.Length);
        double unspent = Math.Max(0, k * _radius - x.Sum(Math.Abs));
        double[] sizes = [.. x.Select(Math.Abs), .. Enumerable.Range(0, k).Select(i => Math.Clamp(unspent - i * _radius, 0, _radius))];
        var mixture = new CappedSimplex(_radius, k * _radius).Decompose(sizes);
        return mixture with { Atoms = [.. mixture.Atoms.Select(atom => Atom.Of([.. atom.ToArray().Zip(x, Math.CopySign)]))] };
    }
}
