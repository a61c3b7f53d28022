using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// How far gradient · point can be above the least. For any multipliers y, gradient · x = y · Ax + (gradient − Aᵀy) · x, and each term of
/// that can fall only as far as its own bound. So no solver's tolerance can make this false.
/// </summary>
/// <param name="Whole">The bound on all of the box, which may be infinite.</param>
/// <param name="Near">The bound on the points within the extent.</param>
internal readonly record struct DualSlack(double Whole, double Near)
{
    /// <summary>A reduced cost within so small a share of its terms is the rounding of their sum.</summary>
    private const double Rounding = 1e-15;

    [MethodImpl(Simd.Hot)]
    public static DualSlack Of(
        Row[] rows,
        Bounds box,
        double extent,
        ReadOnlySpan<double> gradient,
        ReadOnlySpan<double> point,
        ReadOnlySpan<double> multipliers,
        double[]? noise = null
    )
    {
        using Scratch reducedCosts = new(point.Length),
            sizes = new(point.Length);
        Span<double> reduced = reducedCosts.Span,
            terms = sizes.Span;
        gradient.CopyTo(reduced);
        terms.Clear();
        double whole = 0;
        for (int i = 0; i < multipliers.Length; i++)
        {
            var (_, lower, upper, indices, values) = rows[i];
            double multiplier = multipliers[i],
                bound = multiplier > 0 ? lower : upper,
                activity = 0,
                pull = 0;
            if (multiplier == 0 || !double.IsFinite(bound))
                continue;

            for (int e = 0; e < indices.Length; e++)
            {
                activity += values[e] * point[indices[e]];
                pull += Math.Abs(values[e]);
            }

            // A row whose bound lies beyond the extent costs more than it would to leave its multiplier out.
            if (Math.Abs(activity - bound) > 2 * pull * extent)
                continue;

            for (int e = 0; e < indices.Length; e++)
            {
                reduced[indices[e]] -= multiplier * values[e];
                terms[indices[e]] += Math.Abs(multiplier * values[e]);
            }

            whole += multiplier * (activity - bound);
        }

        double near = whole;
        for (int j = 0; j < point.Length; j++)
        {
            if (Math.Abs(reduced[j]) <= Rounding * terms[j] + (noise?[j] ?? 0))
                continue;
            double bound = reduced[j] > 0 ? box.Lower[j] : box.Upper[j];
            whole += reduced[j] * (point[j] - bound);
            near += reduced[j] * (point[j] - Math.Clamp(bound, -extent, extent));
        }

        return new(Math.Max(0, whole), Math.Max(0, near));
    }
}
