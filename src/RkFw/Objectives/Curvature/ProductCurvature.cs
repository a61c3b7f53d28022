namespace RkFw;

/// <summary>A user's Hessian products, with the diagonal if that is given too.</summary>
internal sealed class ProductCurvature(Objective objective) : Curvature(objective.Dimension)
{
    private readonly double[] _x = new double[objective.Dimension];

    public override void MoveTo(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double guess) => x.CopyTo(_x);

    public override void Diagonal(Span<double> diagonal)
    {
        if (!objective.TryDiagonal(_x, diagonal))
            diagonal.Fill(1);
    }

    public override void Multiply(ReadOnlySpan<double> v, Span<double> result)
    {
        result.Clear();
        objective.HessianProduct!(_x, v, result);
        if (Vectors.IndexOfNonFinite(result) is >= 0 and int at)
            throw new NotFiniteNumberException($"HessianProduct gave a non-finite number in entry {at}.");
    }
}
