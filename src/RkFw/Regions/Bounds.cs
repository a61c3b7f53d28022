using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace RkFw;

/// <summary>lower ≤ x ≤ upper, where any bound may be infinite.</summary>
internal sealed record Bounds(double[] Lower, double[] Upper)
{
    /// <summary>Whether they bound a linear model's coefficients, which standardising sets apart from x.</summary>
    public bool AreInDataUnits { get; init; }

    public int Dimension => Lower.Length;

    /// <summary>The entries that cannot be 0.</summary>
    public int[] KeptFromZero { get; } = FindKeptFromZero(Lower, Upper);

    public static Bounds Of(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        Require.Length(upper, lower.Length, "the lower bounds");
        for (int j = 0; j < lower.Length; j++)
        {
            if (double.IsNaN(lower[j]) || double.IsNaN(upper[j]))
            {
                throw new ArgumentException(
                    $"{(double.IsNaN(lower[j]) ? "lower" : "upper")}[{j}] is NaN. For no bound, give an infinity.",
                    nameof(lower)
                );
            }
            if (lower[j] > upper[j])
            {
                throw new ArgumentException(
                    Invariant($"The region is empty: lower[{j}] is {lower[j]}, above upper[{j}], {upper[j]}."),
                    nameof(lower)
                );
            }
            if (double.IsPositiveInfinity(lower[j]) || double.IsNegativeInfinity(upper[j]))
                throw new ArgumentException($"The region is empty: lower[{j}] and upper[{j}] are the same infinity.", nameof(lower));
        }

        return new([.. lower], [.. upper]);
    }

    public static Bounds None(int dimension) =>
        new(Vectors.Filled(dimension, double.NegativeInfinity), Vectors.Filled(dimension, double.PositiveInfinity));

    /// <summary>The allowed value of an entry that is nearest to 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Nearest(int j) => double.MinNative(double.MaxNative(0, Lower[j]), Upper[j]);

    /// <summary>How far an entry can go from <see cref="Nearest"/>, against the sign of its gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Room(int j, double gradient) => gradient < 0 ? Upper[j] - Nearest(j) : Nearest(j) - Lower[j];

    public void WriteNearest(Atom atom)
    {
        foreach (int j in KeptFromZero)
            atom.Add(j, Nearest(j));
    }

    /// <summary>Each bound may be missed by <see cref="Region.Margin"/> of its own size.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Hold(ReadOnlySpan<double> x)
    {
        for (int j = 0; j < x.Length; j++)
        {
            if (
                (x[j] < Lower[j] || x[j] > Upper[j])
                && Math.Max(Lower[j] - x[j], x[j] - Upper[j]) > Region.Margin * Math.Max(Size(Lower[j]), Size(Upper[j]))
            )
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Returns whether any entry moved.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Clamp(Span<double> x)
    {
        bool moved = false;
        for (int j = 0; j < x.Length; j++)
        {
            if (x[j] < Lower[j] || x[j] > Upper[j])
                (x[j], moved) = (Math.Clamp(x[j], Lower[j], Upper[j]), true);
        }

        return moved;
    }

    /// <summary>Clears the entries of a direction that would meet a bound.</summary>
    public void KeepOpenPart(Span<double> direction)
    {
        for (int j = 0; j < direction.Length; j++)
            direction[j] = double.IsInfinity(direction[j] > 0 ? Upper[j] : Lower[j]) ? direction[j] : 0;
    }

    /// <summary>The bounds on x, where a coefficient is its entry of x times a scale. A constant column, of scale 0, stays at 0.</summary>
    public Bounds ForScales(Func<int, double> scaleOf)
    {
        double[] Scaled(double[] bounds) => [.. bounds.Select((bound, j) => scaleOf(j) > 0 ? bound / scaleOf(j) : 0)];
        return new(Scaled(Lower), Scaled(Upper));
    }

    public bool AreSameAs(Bounds? other) =>
        other is not null && Lower.AsSpan().SequenceEqual(other.Lower) && Upper.AsSpan().SequenceEqual(other.Upper);

    private static int[] FindKeptFromZero(double[] lower, double[] upper)
    {
        List<int> entries = [];
        for (int j = 0; j < lower.Length; j++)
        {
            if (lower[j] > 0 || upper[j] < 0)
                entries.Add(j);
        }

        return [.. entries];
    }

    private static double Size(double bound) => double.IsFinite(bound) ? Math.Abs(bound) : 0;
}
