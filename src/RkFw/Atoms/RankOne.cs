namespace RkFw;

/// <summary>The matrix scale × left rightᵀ with unit factors, seen through a pattern of observed entries.</summary>
internal sealed class RankOne(Pattern pattern, double scale, double[] left, double[] right)
{
    public double Scale => scale;

    public double[] Left => left;

    public double[] Right => right;

    public double Dot(ReadOnlySpan<double> observed) => scale * pattern.Form(observed, left, right);

    public void AddTo(Span<double> observed, double weight) => pattern.AddOuterProduct(observed, weight * scale, left, right);
}
