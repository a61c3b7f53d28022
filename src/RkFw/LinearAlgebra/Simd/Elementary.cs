using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// exp and log(1 + x) on the ranges that the losses need, by their series, to a few units in the last place.
/// The runtime's vector versions are calls that spill every register, and its log(1 + x) loses a small x.
/// </summary>
internal static class Elementary
{
    /// <summary>Adding this rounds a double to an integer, and leaves that integer plus the exponent bias in its lowest bits.</summary>
    private const double Rounder = 6755399441055744 + 1023;

    /// <summary>ln 2 in two parts, the first so short that its multiples are exact.</summary>
    private const double Ln2High = 2977044471.0 / 4294967296,
        Ln2Low = 1.9082149292705877e-10;

    /// <summary>eˣ for |x| ≤ 700, as 2ᵏeʳ with |r| ≤ ½ ln 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp<T>(T x)
        where T : struct, ILanes<T>
    {
        T biased = T.MultiplyAdd(x, T.All(1.4426950408889634), T.All(Rounder)),
            k = biased - T.All(Rounder);
        T r = T.MultiplyAdd(k, T.All(-Ln2Low), T.MultiplyAdd(k, T.All(-Ln2High), x)),
            r2 = r * r;
        var tail = T.MultiplyAdd(r, T.All(1.0 / 6227020800), T.All(1.0 / 479001600));
        tail = T.MultiplyAdd(tail, r2 * r2, Cubic(r, r2, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800));
        tail = T.MultiplyAdd(tail, r2 * r2, Cubic(r, r2, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040));
        return T.MultiplyAdd(tail, r2 * r2, Cubic(r, r2, 1, 1, 1.0 / 2, 1.0 / 6)) * T.LowBitsAsExponent(biased);
    }

    /// <summary>log(1 + x) for 0 ≤ x ≤ 1, as 2 artanh(u) with u = x/(2 + x) ≤ ⅓.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LogOnePlus<T>(T x)
        where T : struct, ILanes<T>
    {
        // The floor keeps the high powers of a tiny u from becoming subnormal.
        T u = x / (T.All(2) + x),
            floored = T.Max(u, T.All(1e-20)),
            v = floored * floored,
            v2 = v * v,
            v4 = v2 * v2;
        var series = Cubic(v, v2, 2.0 / 25, 2.0 / 27, 2.0 / 29, 2.0 / 31);
        series = T.MultiplyAdd(series, v4, Cubic(v, v2, 2.0 / 17, 2.0 / 19, 2.0 / 21, 2.0 / 23));
        series = T.MultiplyAdd(series, v4, Cubic(v, v2, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15));
        return u * T.MultiplyAdd(series, v4, Cubic(v, v2, 2, 2.0 / 3, 2.0 / 5, 2.0 / 7));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Cubic<T>(T x, T squared, double c0, double c1, double c2, double c3)
        where T : struct, ILanes<T> =>
        T.MultiplyAdd(T.MultiplyAdd(x, T.All(c3), T.All(c2)), squared, T.MultiplyAdd(x, T.All(c1), T.All(c0)));
}
