namespace RkFw;

/// <summary>
/// Smoothed quantile regression: τr + h·log(1 + exp(−r/h)) for the residual r = y − score. That is the pinball loss convolved with a
/// logistic kernel, and exceeds it by at most h·log 2. Fit it with a <see cref="GeneralizedLinearModel"/>.
/// </summary>
/// <param name="quantile">τ, the share of targets that should lie below their score.</param>
/// <param name="smoothing">h, in the target's units. A tenth of the residuals' spread adds little bias, and less makes the solve slower.</param>
/// <exception cref="ArgumentOutOfRangeException">τ is not strictly between 0 and 1, or h is not positive.</exception>
public sealed class QuantileLoss(double quantile, double smoothing) : RowLoss
{
    private readonly double _quantile = quantile is > 0 and < 1
            ? quantile
            : throw new ArgumentOutOfRangeException(nameof(quantile), "The quantile must lie strictly between 0 and 1."),
        _smoothing = Require.Positive(smoothing);

    /// <inheritdoc/>
    public override bool IsNonNegative => true;

    internal override string Name => "quantile";

    /// <inheritdoc/>
    public override void Evaluate(
        ReadOnlySpan<double> scores,
        ReadOnlySpan<double> targets,
        Span<double> values,
        Span<double> slopes,
        Span<double> curvatures
    )
    {
        // Beyond this many widths the kernel's tail is lost in rounding.
        const double Tail = 40;
        for (int i = 0; i < scores.Length; i++)
        {
            double residual = targets[i] - scores[i],
                widths = Math.Abs(residual) / _smoothing,
                e = widths > Tail ? 0 : Math.Exp(-widths),
                otherSide = e / (1 + e);
            values[i] = residual * (residual > 0 ? _quantile : _quantile - 1) + (e == 0 ? 0 : _smoothing * Math.Log(1 + e));
            slopes[i] = (residual > 0 ? otherSide : 1 - otherSide) - _quantile;
            curvatures[i] = otherSide * (1 - otherSide) / _smoothing;
        }
    }
}
