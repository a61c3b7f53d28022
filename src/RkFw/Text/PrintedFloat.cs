using System.Globalization;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Widens floats to the decimals that they print as, so that 10.19f is the 10.19 of a text file.</summary>
internal static class PrintedFloat
{
    public static double ToDouble(float number)
    {
        Span<char> text = stackalloc char[32];
        number.TryFormat(text, out int length, provider: CultureInfo.InvariantCulture);
        return double.Parse(text[..length], CultureInfo.InvariantCulture);
    }

    /// <summary>The same values, with no text but for the very small and the very large.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToDoubles(ReadOnlySpan<float> numbers, Span<double> widened)
    {
        TensorPrimitives.ConvertChecked(numbers, widened);
        int whole = numbers.Length - numbers.Length % Vector<double>.Count;
        for (int i = 0; i < whole; i += Vector<double>.Count)
            Shortest(new(widened[i..])).CopyTo(widened[i..]);
        for (int i = 0; i < numbers.Length; i++)
        {
            if (i >= whole || double.IsNaN(widened[i]))
                widened[i] = ToDouble(numbers[i]);
        }
    }

    /// <summary>
    /// As in Giulietti's Schubfach. Take the finest decimal grid that is coarser than the floats. If its nearest point reads back as the
    /// float, no shorter decimal does. Otherwise that of the next finer grid is the shortest. NaN where no exact power of ten serves.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Shortest(Vector<double> exact)
    {
        // A float's last place is 2²³ below its first, and 78913 / 2¹⁸ is log₁₀ 2.
        var exponentOfUlp = (Vector.AsVectorInt64(Vector.Abs(exact)) >> 52) - new Vector<long>(1023 + 23);
        var places = ~(exponentOfUlp * 78913 >> 18);
        var scale = Factor(0, 10) * Factor(1, 100) * Factor(2, 1e4) * Factor(3, 1e8) * Factor(4, 1e16);
        Vector<double> coarse = Vector.Round(exact * scale) / scale,
            fine = Vector.Round(exact * (10 * scale)) / (10 * scale),
            unknown = new(double.NaN);
        var shortest = Vector.ConditionalSelect(ReadsBack(coarse), coarse, Vector.ConditionalSelect(ReadsBack(fine), fine, unknown));
        var isExact = Vector.GreaterThanOrEqual(places, Vector<long>.Zero) & Vector.LessThan(places, new(22));
        return Vector.ConditionalSelect(isExact | Vector.Equals(exact, Vector<double>.Zero), shortest, unknown);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        Vector<double> Factor(int bit, double power) =>
            Vector.ConditionalSelect(places << 63 - bit >> 63, new Vector<double>(power), Vector<double>.One);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        Vector<long> ReadsBack(Vector<double> candidate) => Vector.Equals(Vector.WidenLower(Vector.Narrow(candidate, candidate)), exact);
    }
}
