using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// Gamma regression, for positive amounts whose spread grows with their mean μ = exp(score). The loss is half the deviance,
/// y/μ − 1 − log(y/μ). Fit it with a <see cref="GeneralizedLinearModel"/>.
/// </summary>
public sealed class GammaLoss : RowLoss
{
    /// <inheritdoc/>
    public override bool IsNonNegative => true;

    internal override string Name => "gamma";

    internal override Link Link => Link.Log;

    /// <inheritdoc/>
    public override bool Accepts(double target) => target > 0;

    /// <inheritdoc/>
    public override void Evaluate(
        ReadOnlySpan<double> scores,
        ReadOnlySpan<double> targets,
        Span<double> values,
        Span<double> slopes,
        Span<double> curvatures
    )
    {
        // With d = log(y/μ), the loss is eᵈ − 1 − d.
        TensorPrimitives.Log(targets, values);
        TensorPrimitives.Subtract(values, scores, values);
        TensorPrimitives.Exp(values, curvatures);
        for (int i = 0; i < scores.Length; i++)
        {
            double d = values[i];
            values[i] = ExponentialRemainder(d, curvatures[i]);
            slopes[i] = Math.Abs(d) < 1 ? -(values[i] + d) : 1 - curvatures[i];
        }
    }
}
