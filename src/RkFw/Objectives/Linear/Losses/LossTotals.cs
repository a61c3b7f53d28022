using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The weighted sums over some rows.</summary>
internal readonly record struct LossTotals(double Value, double Slope, double AbsoluteSlope, double Curvature)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LossTotals operator +(LossTotals a, LossTotals b) =>
        new(a.Value + b.Value, a.Slope + b.Slope, a.AbsoluteSlope + b.AbsoluteSlope, a.Curvature + b.Curvature);

    /// <summary>The totals of all processes.</summary>
    public LossTotals Summed(RowSums sums)
    {
        Span<double> all = [Value, Slope, AbsoluteSlope, Curvature];
        sums.Sum(all);
        return new(all[0], all[1], all[2], all[3]);
    }
}
