namespace RkFw;

/// <summary>The set Σ weightⱼ|xⱼ| ≤ radius. Its atoms are one-hot, so answers are sparse.</summary>
public sealed class L1Ball : Region
{
    /// <summary>Creates the region with every weight 1.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="radius"/> is negative or not finite.</exception>
    public L1Ball(double radius) => Axes = new(Require.Size(radius), null, Signed: true, HasOrigin: true);

    /// <summary>Creates the region with one weight a coordinate. A larger weight makes a coordinate dearer.</summary>
    /// <exception cref="ArgumentException">The radius is negative, a weight is not positive, or either is not finite.</exception>
    public L1Ball(double radius, ReadOnlySpan<double> weights)
        : this(radius) => Axes = Axes with { Weights = Require.Each(weights, weight => weight > 0, "positive") };

    internal override Axes Axes { get; }

    internal override int? Dimension => Axes.Weights?.Length;

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom) => Axes.Solve(gradient, atom);
}
