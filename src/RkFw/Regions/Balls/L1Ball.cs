using static System.FormattableString;

namespace RkFw;

/// <summary>The set Σ weightⱼ|xⱼ| ≤ radius. Its atoms are one-hot, so answers are sparse.</summary>
public sealed class L1Ball : Region, INormBall
{
    /// <summary>Creates the region with every weight 1.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="radius"/> is negative or not finite.</exception>
    public L1Ball(double radius) => Axes = new(Require.Size(radius), null, Signed: true, HasOrigin: true);

    /// <summary>Creates the region with one weight a coordinate. A larger weight makes a coordinate cost more.</summary>
    /// <exception cref="ArgumentException">The radius is negative, a weight is not positive, or either is not finite.</exception>
    public L1Ball(double radius, ReadOnlySpan<double> weights)
        : this(radius) => Axes = Axes with { Weights = Require.Each(weights, weight => weight > 0, "positive") };

    /// <summary>Creates the part of the ball within the limits lower ≤ x ≤ upper, of which any may be infinite.</summary>
    /// <exception cref="ArgumentException">
    /// The lengths differ, the radius is negative, a weight is not positive, or a lower limit is above the upper. That the limits leave no
    /// point of the ball is found by a solve.
    /// </exception>
    public L1Ball(double radius, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, ReadOnlySpan<double> weights = default)
        : this(radius)
    {
        if (!weights.IsEmpty)
            Require.Length(weights, lower.Length, "the lower bounds");
        Axes = Axes with
        {
            Bounds = Bounds.Of(lower, upper),
            Weights = weights.IsEmpty ? null : Require.Each(weights, weight => weight > 0, "positive"),
        };
    }

    internal L1Ball(Axes axes) => Axes = axes;

    double INormBall.Radius => Axes.Radius;

    internal override Axes Axes { get; }

    internal override Bounds? Bounds => Axes.Bounds;

    internal override int? Dimension => Axes.Weights?.Length ?? Bounds?.Dimension;

    double INormBall.NormOf(ReadOnlySpan<double> x) => Axes.NormOf(x);

    double INormBall.Multiplier(ReadOnlySpan<double> gradient) => Axes.Multiplier(gradient);

    Region INormBall.WithRadius(double radius) => new L1Ball(Axes with { Radius = radius });

    Projection INormBall.NewProximal(double lambda, int dimension) =>
        new L1Proximal(lambda, Axes.Weights ?? Vectors.Filled(dimension, 1), Bounds ?? Bounds.None(dimension));

    internal override L1Ball ForScales(Func<int, double> scaleOf) =>
        Bounds is { AreInDataUnits: true } ? new(Axes with { Bounds = Bounds.ForScales(scaleOf) }) : this;

    internal override void Check(int dimension)
    {
        base.Check(dimension);
        if (Axes.LeastNorm() is var least && least > Axes.Radius * (1 + 1e-14))
            throw new ArgumentException(Invariant($"The region is empty: the limits need a radius of {least}, but it is {Axes.Radius}."));
    }

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom) => Axes.Solve(gradient, atom);
}
