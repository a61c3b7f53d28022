using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Smoothed quantile regression: τr + h·log(1 + exp(−r/h)) for the residual r = y − score. That is the pinball loss convolved with a
/// logistic kernel, and exceeds it by at most h·log 2. Fit it with a <see cref="GeneralizedLinearModel"/>.
/// </summary>
/// <param name="quantile">τ, the share of targets that should lie below their score.</param>
/// <param name="smoothing">h, in the target's units. A tenth of the residuals' spread adds little bias, and less makes the solve slower.</param>
/// <exception cref="ArgumentOutOfRangeException">τ is not strictly between 0 and 1, or h is not positive.</exception>
public sealed class QuantileLoss(double quantile, double smoothing) : RowLoss, IKinkedLoss
{
    private readonly double _quantile = quantile is > 0 and < 1
            ? quantile
            : throw new ArgumentOutOfRangeException(nameof(quantile), "The quantile must lie strictly between 0 and 1."),
        _smoothing = Require.Positive(smoothing);

    /// <inheritdoc/>
    public override bool IsNonNegative => true;

    internal override string Name => "quantile";

    (double Least, double Greatest) IKinkedLoss.SlopeRange => (-_quantile, 1 - _quantile);

    /// <inheritdoc/>
    [MethodImpl(Simd.Hot)]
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
        int rows = scores.Length;
        Span<double> tails = curvatures[..rows],
            logs = values[..rows];
        for (int i = 0; i < rows; i++)
            tails[i] = -double.MinNative(Tail, Math.Abs(targets[i] - scores[i]) / _smoothing);
        TensorPrimitives.Exp(tails, tails);
        TensorPrimitives.Add(tails, 1, logs);
        TensorPrimitives.Log(logs, logs);
        for (int i = 0; i < rows; i++)
        {
            double residual = targets[i] - scores[i],
                otherSide = tails[i] / (1 + tails[i]);
            values[i] = double.MaxNative(residual * _quantile, residual * (_quantile - 1)) + _smoothing * logs[i];
            slopes[i] = 0.5 - _quantile - Math.CopySign(0.5 - otherSide, residual);
            curvatures[i] = otherSide * (1 - otherSide) / _smoothing;
        }
    }

    [MethodImpl(Simd.Hot)]
    void IKinkedLoss.Invert(ReadOnlySpan<double> slopes, Span<double> residuals, Span<double> rates)
    {
        for (int i = 0; i < slopes.Length; i++)
        {
            double below = double.MaxNative(1e-16, slopes[i] + _quantile),
                above = double.MaxNative(1e-16, 1 - _quantile - slopes[i]);
            (residuals[i], rates[i]) = (below / above, _smoothing / (below * above));
        }

        TensorPrimitives.Log(residuals, residuals);
        TensorPrimitives.Multiply(residuals, _smoothing, residuals);
    }
}
