using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The variables' bounds, tightened by what each row allows on its own.</summary>
internal static class ImpliedBounds
{
    /// <summary>Bounds that rows imply are widened by this share of their terms, for rounding and the solver's tolerance.</summary>
    public const double Safety = 1e-7;

    public static Bounds Of(Constraints constraints)
    {
        double[] lower = [.. constraints.Bounds.Lower],
            upper = [.. constraints.Bounds.Upper];
        foreach (var row in constraints.Rows)
        {
            Tighten(row, 1, row.Upper, lower, upper);
            Tighten(row, -1, -row.Lower, lower, upper);
        }

        return new(lower, upper);
    }

    /// <summary>No term of sign × row can rise above its least by more than the limit has room for.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Tighten(Row row, int sign, double limit, double[] lower, double[] upper)
    {
        double room = limit + Safety * Math.Abs(limit);
        for (int e = 0; e < row.Indices.Length && double.IsFinite(room); e++)
        {
            double value = sign * row.Values[e],
                least = value * (value > 0 ? lower : upper)[row.Indices[e]];
            room += Safety * Math.Abs(least) - least;
        }

        for (int e = 0; e < row.Indices.Length && double.IsFinite(room) && room >= 0; e++)
        {
            int j = row.Indices[e];
            double value = sign * row.Values[e];
            if (value > 0)
                upper[j] = Math.Min(upper[j], lower[j] + room / value);
            else
                lower[j] = Math.Max(lower[j], upper[j] + room / value);
        }
    }
}
