using System.Numerics;

namespace RkFw.Generator;

/// <summary>What <see cref="BigInteger"/> lacks on netstandard2.0.</summary>
internal static class Integers
{
    /// <summary>The length in bits, to within one.</summary>
    public static int Bits(this BigInteger value) => value.IsZero ? 0 : (int)BigInteger.Log(BigInteger.Abs(value), 2) + 1;

    public static BigInteger Lcm(BigInteger a, BigInteger b) => a / BigInteger.GreatestCommonDivisor(a, b) * b;

    public static BigInteger FloorSqrt(this BigInteger value)
    {
        if (value.IsZero)
            return value;

        var root = BigInteger.One << (value.Bits() / 2 + 2);
        for (var next = (root + value / root) >> 1; next < root; next = (root + value / root) >> 1)
            root = next;
        return root;
    }
}
