using System.Numerics;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The inner loop of a product of two matrices of floats or of doubles. Its block of three by four just fills AVX2's registers.</summary>
internal static class TwelveDots
{
    /// <summary>The most registers that a vector may be long. Some tens of columns have pairs enough to fill the second-level cache then.</summary>
    public const int MostLength = 64;

    /// <summary>The registers from one vector to the next. An odd number of cache lines spreads them over the cache's sets.</summary>
    public const int Stride = MostLength + 2;

    /// <summary>Adds the dot products of each of three vectors with four others to four sums of its own.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Add<T>(ref Vector<T> three, ref Vector<T> four, int length, ref double first, ref double second, ref double third)
    {
        Vector<T> s00 = default,
            s01 = default,
            s02 = default,
            s03 = default,
            s10 = default,
            s11 = default,
            s12 = default,
            s13 = default,
            s20 = default,
            s21 = default,
            s22 = default,
            s23 = default;
        for (int i = 0; i < length; i++)
        {
            Vector<T> u0 = three,
                u1 = Unsafe.Add(ref three, Stride),
                u2 = Unsafe.Add(ref three, 2 * Stride),
                v = four;
            s00 = MultiplyAdd(u0, v, s00);
            s10 = MultiplyAdd(u1, v, s10);
            s20 = MultiplyAdd(u2, v, s20);
            v = Unsafe.Add(ref four, Stride);
            s01 = MultiplyAdd(u0, v, s01);
            s11 = MultiplyAdd(u1, v, s11);
            s21 = MultiplyAdd(u2, v, s21);
            v = Unsafe.Add(ref four, 2 * Stride);
            s02 = MultiplyAdd(u0, v, s02);
            s12 = MultiplyAdd(u1, v, s12);
            s22 = MultiplyAdd(u2, v, s22);
            v = Unsafe.Add(ref four, 3 * Stride);
            s03 = MultiplyAdd(u0, v, s03);
            s13 = MultiplyAdd(u1, v, s13);
            s23 = MultiplyAdd(u2, v, s23);
            three = ref Unsafe.Add(ref three, 1);
            four = ref Unsafe.Add(ref four, 1);
        }

        FourVectors.Accumulate(ref first, Widen(s00), Widen(s01), Widen(s02), Widen(s03));
        FourVectors.Accumulate(ref second, Widen(s10), Widen(s11), Widen(s12), Widen(s13));
        FourVectors.Accumulate(ref third, Widen(s20), Widen(s21), Widen(s22), Widen(s23));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> MultiplyAdd<T>(Vector<T> a, Vector<T> b, Vector<T> c) =>
        typeof(T) == typeof(float)
            ? Vector.MultiplyAddEstimate(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>()
            : Vector.MultiplyAddEstimate(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>();

    /// <summary>Doubles with the same sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Portable Widen<T>(Vector<T> v) =>
        new(typeof(T) == typeof(float) ? Vector.WidenLower(v.As<T, float>()) + Vector.WidenUpper(v.As<T, float>()) : v.As<T, double>());
}
