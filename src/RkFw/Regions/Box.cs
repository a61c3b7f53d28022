using static System.FormattableString;

namespace RkFw;

/// <summary>The set lower ≤ x ≤ upper. Its atoms are its corners.</summary>
public sealed class Box : Region
{
    private readonly double[] _lower,
        _upper;

    /// <summary>Creates the box, with one pair of bounds a coordinate.</summary>
    /// <exception cref="ArgumentException">The lengths differ, a bound is not finite, or the box is empty.</exception>
    public Box(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        Require.Length(upper, lower.Length, "the lower bounds");
        (_lower, _upper) = (Require.Finite(lower), Require.Finite(upper));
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

    internal override int? Dimension => _lower.Length;

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        var s = atom.AsDense();
        for (int j = 0; j < s.Length; j++)
            s[j] = gradient[j] < 0 ? _upper[j] : _lower[j];
    }

    internal override bool? Contains(ReadOnlySpan<double> x)
    {
        for (int j = 0; j < x.Length; j++)
        {
            double margin = Margin * Math.Max(Math.Abs(_lower[j]), Math.Abs(_upper[j]));
            if (x[j] < _lower[j] - margin || x[j] > _upper[j] + margin)
                return false;
        }

        return true;
    }

    internal override void Start(Atom atom)
    {
        for (int j = 0; j < _lower.Length; j++)
            atom.Add(j, Math.Clamp(0, _lower[j], _upper[j]));
    }
}
