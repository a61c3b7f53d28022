using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The set lower ≤ x ≤ upper. Its atoms are its corners.</summary>
/// <remarks>With infinite bounds it needs the default method, and <see cref="Solution.Reach"/> says what the gap proves.</remarks>
public sealed class Box : Region
{
    /// <summary>Such a bound stands for none, as double.MaxValue does, and a square of a much larger one is not finite.</summary>
    private const double Far = 1e100;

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
        var corner = new Corner(Bounds, gradient, IsCompact ? 0 : atom.Workspace.Extent, atom.AsDense());
        Simd.Over(atom.Dimension, ref corner);
        atom.IsAtExtent |= corner.IsAtExtent;
    }

    internal override Region WithoutFarBounds()
    {
        static bool IsFar(double bound) => Math.Abs(bound) is >= Far and <= double.MaxValue;
        if (!Array.Exists(Lower, IsFar) && !Array.Exists(Upper, IsFar))
            return this;

        double[] lower = Array.ConvertAll(Lower, bound => bound <= -Far ? double.NegativeInfinity : bound),
            upper = Array.ConvertAll(Upper, bound => bound >= Far ? double.PositiveInfinity : bound);
        return new Box(Bounds with { Lower = lower, Upper = upper });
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

    /// <summary>Writes the best corner. An open side stands at the extent, or where the gradient is 0 at the value nearest to 0.</summary>
    /// <remarks>Near an answer the gradient's signs are noise, on which branches would be mispredicted.</remarks>
    private ref struct Corner(Bounds bounds, ReadOnlySpan<double> gradient, double extent, Span<double> s) : IKernel
    {
        public bool IsAtExtent;
        private readonly ref double _lower = ref Simd.Start(bounds.Lower, s.Length),
            _upper = ref Simd.Start(bounds.Upper, s.Length),
            _gradient = ref Simd.Start(gradient, s.Length),
            _s = ref Simd.Start(s, s.Length);

        [MethodImpl(Simd.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            T zero = default,
                largest = T.All(double.MaxValue);
            for (nuint j = from; j < to; j += T.Count)
            {
                T slope = T.Load(in _gradient, j),
                    upper = T.Load(in _upper, j),
                    bound = T.IfLess(slope, zero, upper, T.Load(in _lower, j)),
                    open = T.IfLess(slope, zero, T.All(extent), T.IfLess(zero, slope, T.All(-extent), T.Min(upper, zero)));
                T.Store(T.IfLess(largest, T.Abs(bound), open, bound), ref _s, j);
                IsAtExtent |= T.AnyAtLeast(T.IfLess(zero, T.Abs(slope), T.Abs(bound), zero), T.All(double.PositiveInfinity));
            }
        }
    }
}
