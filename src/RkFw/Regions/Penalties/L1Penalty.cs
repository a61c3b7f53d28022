namespace RkFw;

/// <summary>
/// The lasso in its penalised form: in place of a region, it adds λ Σ weightⱼ|xⱼ| to the objective. <see cref="Solution.Value"/> includes
/// that term, and <see cref="Solution.Gap"/> is a duality gap. It needs the default method.
/// </summary>
public sealed class L1Penalty : Region
{
    private readonly L1Ball _ball;

    /// <summary>Creates the penalty.</summary>
    /// <param name="lambda">λ, from 0 up.</param>
    /// <param name="weights">Each coordinate's penalty factor; all 1 if left out.</param>
    /// <exception cref="ArgumentException">λ is negative, a weight is not positive, or either is not finite.</exception>
    public L1Penalty(double lambda, ReadOnlySpan<double> weights = default)
        : this(lambda, weights.IsEmpty ? new L1Ball(1) : new L1Ball(1, weights)) { }

    /// <summary>Creates the penalty with limits lower ≤ x ≤ upper, of which any may be infinite.</summary>
    /// <exception cref="ArgumentException">The lengths differ, λ is negative, a weight is not positive, or a lower limit is above the upper.</exception>
    public L1Penalty(double lambda, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, ReadOnlySpan<double> weights = default)
        : this(lambda, new L1Ball(1, lower, upper, weights)) { }

    internal L1Penalty(double lambda, L1Ball ball)
    {
        _ball = ball;
        Penalty = new(Require.Size(lambda), ball);
    }

    internal override Penalty Penalty { get; }

    internal override Bounds? Bounds => _ball.Bounds;

    internal override int? Dimension => _ball.Dimension;

    internal override bool IsCompact => false;

    internal override Region ForScales(Func<int, double> scaleOf) =>
        Bounds is { AreInDataUnits: true } ? new L1Penalty(Penalty.Lambda, _ball.ForScales(scaleOf)) : this;

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom) => Penalty.Solve(gradient, atom);

    internal override bool? Contains(ReadOnlySpan<double> x) => Bounds?.Hold(x) ?? true;
}
