using System.Numerics.Tensors;
using static System.FormattableString;

namespace RkFw;

/// <summary>The masses on the two sides of a transport problem.</summary>
internal static class Marginals
{
    /// <summary>Totals may differ by this share, as those of masses that were once floats do.</summary>
    private const double Rounding = 1e-6;

    /// <summary>Checked copies, with q scaled to the total of p.</summary>
    public static (double[] P, double[] Q) Balanced(ReadOnlySpan<double> p, ReadOnlySpan<double> q)
    {
        Require.AtLeast(p.Length, 1);
        Require.AtLeast(q.Length, 1);
        double[] rows = Require.Each(p, mass => mass >= 0, "at least 0"),
            columns = Require.Each(q, mass => mass >= 0, "at least 0");
        double supply = Vectors.Sum(rows),
            demand = Vectors.Sum(columns);
        if (!(Math.Abs(supply - demand) <= Rounding * supply && double.IsFinite(supply)))
        {
            throw new ArgumentException(
                Invariant($"The region is empty: p sums to {supply} and q to {demand}. Scale them to one finite total."),
                nameof(q)
            );
        }
        if (supply > 0)
            TensorPrimitives.Multiply<double>(columns, supply / demand, columns);
        return (rows, columns);
    }

    /// <summary>Writes pqᵀ over the total, row after row.</summary>
    public static void WriteProduct(double[] p, double[] q, Span<double> plan)
    {
        double total = Math.Max(Vectors.Sum(p), double.Epsilon);
        for (int i = 0; i < p.Length; i++)
            TensorPrimitives.Multiply(q, p[i] / total, plan.Slice(i * q.Length, q.Length));
    }
}
