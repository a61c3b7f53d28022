namespace RkFw;

/// <summary>Weights w for the point x + Σ wⱼ(sⱼ − x).</summary>
internal static class Convex
{
    /// <summary>The weight left on x, which rounding alone does not make negative.</summary>
    public static double Remainder(ReadOnlySpan<double> weights)
    {
        double rest = 1;
        foreach (double weight in weights)
            rest -= weight;
        return rest is < 0 and > -1e-15 ? 0 : rest;
    }

    /// <summary>Whether w ≥ 0 and Σw ≤ 1, to within a tolerance.</summary>
    public static bool Holds(ReadOnlySpan<double> weights, double tolerance)
    {
        foreach (double weight in weights)
        {
            if (!(weight >= -tolerance))
                return false;
        }

        return Remainder(weights) >= -tolerance;
    }
}
