namespace RkFw;

/// <summary>The set lower ≤ x ≤ upper. Its atoms are its corners.</summary>
/// <remarks>With infinite bounds it needs the default method, and <see cref="Solution.Reach"/> says what the gap proves.</remarks>
public sealed class Box : Region
{
    /// <summary>Creates the box, with one pair of bounds a coordinate. Any bound may be infinite.</summary>
    /// <exception cref="ArgumentException">The lengths differ, a bound is NaN, or the box is empty.</exception>
    public Box(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
        : this(Bounds.Of(lower, upper)) { }

    internal Box(Bounds bounds)
    {
        Bounds = bounds;
        IsCompact = Vectors.IndexOfNonFinite(Lower) < 0 && Vectors.IndexOfNonFinite(Upper) < 0;
    }

    internal override Bounds Bounds { get; }

    internal override bool IsCompact { get; }

    internal double[] Lower => Bounds.Lower;

    internal double[] Upper => Bounds.Upper;

    internal override int? Dimension => Lower.Length;

    /// <summary>The set x ≥ 0, on which least squares is non-negative least squares.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="dimension"/> is not positive.</exception>
    public static Box NonNegative(int dimension) =>
        new(new Bounds(new double[Require.AtLeast(dimension, 1)], Vectors.Filled(dimension, double.PositiveInfinity)));

    /// <summary>The whole space, for a fit with no constraint.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="dimension"/> is not positive.</exception>
    public static Box Everywhere(int dimension) => new(Bounds.None(Require.AtLeast(dimension, 1)));

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        var s = atom.AsDense();
        var (lower, upper) = Bounds;
        for (int j = 0; j < s.Length; j++)
            s[j] = gradient[j] < 0 ? upper[j] : lower[j];

        for (int j = 0; j < s.Length && !IsCompact; j++)
        {
            if (double.IsFinite(s[j]))
                continue;

            s[j] = gradient[j] == 0 ? Bounds.Nearest(j) : Math.CopySign(atom.Workspace.Extent, s[j]);
            atom.IsAtExtent |= gradient[j] != 0;
        }
    }

    internal override bool? Contains(ReadOnlySpan<double> x) => Bounds.Hold(x);

    /// <summary>An entry with an open side is put a unit from its bound.</summary>
    internal override double[] Centre(int dimension) =>
        [
            .. Lower.Zip(Upper, (lower, upper) =>
                double.IsFinite(lower) && double.IsFinite(upper) ? lower / 2 + upper / 2 : Math.Clamp(0, lower + 1, upper - 1)
            ),
        ];

    internal override Projection NewProjection(int dimension) => new BoxProjection(Lower, Upper);

    internal override Mixture Decompose(double[] x) => IsCompact ? Caratheodory.Decompose(this, x, Lower, Upper) : Mixture.Of(x);
}
