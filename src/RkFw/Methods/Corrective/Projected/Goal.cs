namespace RkFw;

/// <summary>How far to minimise a quadratic model.</summary>
/// <param name="Wanted">The gap that would be enough.</param>
/// <param name="Trusted">The gap below which the error of the model's gradient may begin to count.</param>
internal readonly record struct Goal(double Wanted, double Trusted)
{
    public double Gap => Math.Max(Wanted, Trusted);
}
