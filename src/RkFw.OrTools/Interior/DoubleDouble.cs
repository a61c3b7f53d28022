using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>A number of about 32 digits, as the sum of two doubles, with Dekker's and Knuth's exact products and sums.</summary>
internal readonly record struct DoubleDouble(double High, double Low = 0)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator *(DoubleDouble a, DoubleDouble b)
    {
        double product = a.High * b.High;
        return new(product, Math.FusedMultiplyAdd(a.High, b.High, -product) + (a.High * b.Low + a.Low * b.High));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator -(DoubleDouble a, DoubleDouble b)
    {
        double difference = a.High - b.High,
            fromB = a.High - difference,
            error = a.High - (difference + fromB) + (fromB - b.High) + (a.Low - b.Low),
            high = difference + error;
        return new(high, error - (high - difference));
    }

    /// <summary>One Newton step from the inverse of the high part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DoubleDouble Inverse()
    {
        double inverse = 1 / High;
        return new(inverse, inverse * (Math.FusedMultiplyAdd(-inverse, High, 1) - inverse * Low));
    }
}
