using static System.FormattableString;

namespace RkFw;

/// <summary>The set lower ≤ x ≤ upper. Its atoms are its corners.</summary>
public sealed class Box : Region
{
    /// <summary>Creates the box, with one pair of bounds a coordinate.</summary>
    /// <exception cref="ArgumentException">The lengths differ, a bound is not finite, or the box is empty.</exception>
    public Box(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        Require.Length(upper, lower.Length, "the lower bounds");
        (Lower, Upper) = (Require.Finite(lower), Require.Finite(upper));
        for (int j = 0; j < lower.Length; j++)
        {
            if (lower[j] > upper[j])
            {
                throw new ArgumentException(
                    Invariant($"The region is empty: lower[{j}] is {lower[j]}, above upper[{j}], {upper[j]}."),
                    nameof(lower)
                );
            }
        }
    }

    internal double[] Lower { get; }

    internal double[] Upper { get; }

    internal override int? Dimension => Lower.Length;

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        var s = atom.AsDense();
        for (int j = 0; j < s.Length; j++)
            s[j] = gradient[j] < 0 ? Upper[j] : Lower[j];
    }

    internal override bool? Contains(ReadOnlySpan<double> x)
    {
        for (int j = 0; j < x.Length; j++)
        {
            double margin = Margin * Math.Max(Math.Abs(Lower[j]), Math.Abs(Upper[j]));
            if (x[j] < Lower[j] - margin || x[j] > Upper[j] + margin)
                return false;
        }

        return true;
    }

    internal override void Start(Atom atom)
    {
        for (int j = 0; j < Lower.Length; j++)
            atom.Add(j, Math.Clamp(0, Lower[j], Upper[j]));
    }

    internal override void Clamp(Span<double> x) => Bounds.Clamp(x, Lower, Upper);

    internal override double[] Centre(int dimension) => [.. Lower.Zip(Upper, (lower, upper) => lower / 2 + upper / 2)];

    internal override Projection NewProjection(int dimension) => new Bounds(Lower, Upper);

    internal override Mixture Decompose(double[] x) => Peeling.Decompose(this, x, Lower, Upper);
}
