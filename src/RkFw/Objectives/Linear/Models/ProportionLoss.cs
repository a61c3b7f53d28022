namespace RkFw;

/// <summary>The logistic loss of a proportion y, which is half the binomial deviance: y·log(y/p) + (1 − y)·log((1 − y)/(1 − p)).</summary>
internal sealed class ProportionLoss : RowLoss
{
    public override bool IsNonNegative => true;

    internal override string Name => "logistic";

    internal override Link Link => Link.Logit;

    public override bool Accepts(double target) => target is >= 0 and <= 1;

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
            // The side that the score makes the less likely keeps its digits however far the score goes.
            double size = Math.Abs(scores[i]),
                odds = Math.Exp(-size),
                unlikely = odds / (1 + odds),
                share = scores[i] > 0 ? 1 - targets[i] : targets[i];
            values[i] = Math.Max(0, share * size + Math.Log(1 + odds) + TimesLog(share) + TimesLog(1 - share));
            slopes[i] = scores[i] > 0 ? share - unlikely : unlikely - share;
            curvatures[i] = unlikely * (1 - unlikely);
        }
    }

    private static double TimesLog(double share) => share > 0 ? share * Math.Log(share) : 0;
}
