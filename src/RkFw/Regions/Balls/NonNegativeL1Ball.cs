namespace RkFw;

/// <summary>The set x ≥ 0, Σ weightⱼxⱼ ≤ radius, also called the unit simplex. Its atoms are one-hot or zero.</summary>
public sealed class NonNegativeL1Ball : Region, INormBall
{
    /// <summary>Creates the region with every weight 1.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="radius"/> is negative or not finite.</exception>
    public NonNegativeL1Ball(double radius) => Axes = new(Require.Size(radius), null, Signed: false, HasOrigin: true);

    /// <summary>Creates the region with one weight a coordinate. A larger weight makes a coordinate cost more.</summary>
    /// <exception cref="ArgumentException">The radius is negative, a weight is not positive, or either is not finite.</exception>
    public NonNegativeL1Ball(double radius, ReadOnlySpan<double> weights)
        : this(radius) => Axes = Axes with { Weights = Require.Each(weights, weight => weight > 0, "positive") };

    double INormBall.Radius => Axes.Radius;

    internal override Axes Axes { get; }

    internal override int? Dimension => Axes.Weights?.Length;

    double INormBall.NormOf(ReadOnlySpan<double> x) => Axes.NormOf(x);

    double INormBall.Multiplier(ReadOnlySpan<double> gradient) => Axes.Multiplier(gradient);

    Region INormBall.WithRadius(double radius) => new L1Ball(Axes with { Radius = radius });

    Projection INormBall.NewProximal(double lambda, int dimension) =>
        new L1Proximal(lambda, Axes.Weights ?? Vectors.Filled(dimension, 1), Box.NonNegative(dimension).Bounds);

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom) => Axes.Solve(gradient, atom);

    internal override bool Clamp(Span<double> x) => Clamp(x, 0, double.PositiveInfinity);
}
