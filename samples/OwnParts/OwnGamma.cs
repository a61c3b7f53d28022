using RkFw;

namespace OwnParts;

/// <summary>Gamma regression with a log link: the negative log-likelihood y·e⁻ˢ + s of a positive target y at the score s.</summary>
public sealed class OwnGamma : RowLoss
{
    public override bool Accepts(double target) => target > 0;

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
            double ratio = targets[i] * Math.Exp(-scores[i]);
            values[i] = ratio + scores[i];
            slopes[i] = 1 - ratio;
            curvatures[i] = ratio;
        }
    }
}
