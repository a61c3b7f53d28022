namespace RkFw;

/// <summary>
/// Tweedie regression, for amounts that are often exactly 0, such as insurance claims. The mean is μ = exp(score), the variance grows as
/// μᵖ, and the loss is half the deviance. Fit it with a <see cref="GeneralizedLinearModel"/>.
/// </summary>
/// <param name="power">p, between Poisson's 1 and Gamma's 2.</param>
/// <exception cref="ArgumentOutOfRangeException"><paramref name="power"/> is not strictly between 1 and 2.</exception>
public sealed class TweedieLoss(double power = 1.5) : RowLoss
{
    private readonly double _rise = power is > 1 and < 2
            ? 2 - power
            : throw new ArgumentOutOfRangeException(nameof(power), "The power must lie strictly between 1 and 2."),
        _fall = power - 1;

    /// <inheritdoc/>
    public override bool IsNonNegative => true;

    internal override string Name => "tweedie";

    internal override Link Link => Link.Log;

    /// <inheritdoc/>
    public override bool Accepts(double target) => target >= 0;

    /// <inheritdoc/>
    public override void Evaluate(
        ReadOnlySpan<double> scores,
        ReadOnlySpan<double> targets,
        Span<double> values,
        Span<double> slopes,
        Span<double> curvatures
    )
    {
        for (int i = 0; i < scores.Length; i++)
        {
            if (targets[i] == 0)
            {
                slopes[i] = Math.Exp(_rise * scores[i]);
                values[i] = slopes[i] / _rise;
                curvatures[i] = _rise * slopes[i];
                continue;
            }

            // With d = log(μ/y), a = 2 − p and b = p − 1, the loss is yᵃ((eᵃᵈ − 1 − ad)/a + (e⁻ᵇᵈ − 1 + bd)/b).
            double logTarget = Math.Log(targets[i]),
                d = scores[i] - logTarget,
                size = Math.Exp(_rise * logTarget),
                up = Math.Exp(_rise * d),
                down = Math.Exp(-_fall * d),
                above = ExponentialRemainder(_rise * d, up),
                below = ExponentialRemainder(-_fall * d, down);
            values[i] = size * (above / _rise + below / _fall);
            slopes[i] = size * (Math.Abs(d) < 1 ? d + above - below : up - down);
            curvatures[i] = size * (_rise * up + _fall * down);
        }
    }
}
