using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>
/// Operations on whole vectors. The argmax and argmin are hand-written, as those of <see cref="TensorPrimitives"/> break ties by sign
/// and not by index.
/// </summary>
internal static class Vectors
{
    /// <summary>y ← y + a·x.</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddScaled(Span<double> y, double a, ReadOnlySpan<double> x)
    {
        var kernel = new VectorKernels.AddScaled(y, a, x);
        Simd.Over(x.Length, ref kernel);
    }

    /// <summary>Adds a·x to each of the vectors of x's length that y holds end to end.</summary>
    public static void AddScaledToEach(Span<double> y, double a, ReadOnlySpan<double> x)
    {
        for (int start = 0; start < y.Length; start += x.Length)
            AddScaled(y[start..], a, x);
    }

    /// <summary>resultᵢ ← xᵢyᵢ.</summary>
    public static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
        TensorPrimitives.Multiply(x, y[..x.Length], result);

    /// <summary>result ← (1 − t)x + ty.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Lerp(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double t, Span<double> result)
    {
        var kernel = new VectorKernels.Lerp(x, y, t, result);
        Simd.Over(x.Length, ref kernel);
    }

    public static double Sum(ReadOnlySpan<double> x) => Sum(x, ofMagnitudes: false);

    /// <summary>Σ|xᵢ|.</summary>
    public static double SumOfMagnitudes(ReadOnlySpan<double> x) => Sum(x, ofMagnitudes: true);

    /// <summary>Counts by the bits, which is vectorised, so −0 is taken for an entry that is not 0.</summary>
    public static int CountNonZero(ReadOnlySpan<double> x) => x.Length - MemoryMarshal.Cast<double, long>(x).Count(0L);

    /// <summary>Σ|xᵢyᵢ|, which bounds the rounding of x · y.</summary>
    [MethodImpl(Simd.Hot)]
    public static double DotOfMagnitudes(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
            sum += Math.Abs(x[i] * y[i]);
        return sum;
    }

    public static double[] Filled(int length, double value)
    {
        double[] filled = GC.AllocateUninitializedArray<double>(length);
        Array.Fill(filled, value);
        return filled;
    }

    /// <summary>x · y, where y may be longer.</summary>
    [MethodImpl(Simd.Hot)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var kernel = new VectorKernels.Dot(x, y);
        Simd.Over(x.Length, ref kernel);
        return kernel.Sum;
    }

    /// <summary>(a − b) · (c − d), with each difference taken first, so that near points lose no digits.</summary>
    [MethodImpl(Simd.Hot)]
    public static double DotOfDifferences(ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> c, ReadOnlySpan<double> d)
    {
        var kernel = new DifferencesKernel(a, b, c, d);
        Simd.Over(a.Length, ref kernel);
        return kernel.Sum;
    }

    /// <summary>a · (b − c), with the difference taken first.</summary>
    [MethodImpl(Simd.Hot)]
    public static double DotOfDifference(ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> c)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * (b[i] - c[i]);
        return sum;
    }

    /// <summary>The lowest index of the largest |xᵢ|.</summary>
    public static int IndexOfMaxMagnitude(ReadOnlySpan<double> x) => IndexOfBest<Magnitude>(x);

    public static double LargestMagnitude(ReadOnlySpan<double> x) => Math.Abs(x[IndexOfMaxMagnitude(x)]);

    /// <summary>The lowest index of the smallest xᵢ.</summary>
    public static int IndexOfMin(ReadOnlySpan<double> x) => IndexOfBest<Negation>(x);

    /// <summary>An index from <paramref name="start"/> on, with only entries of less than this magnitude between. It may stop short.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SkipSmaller(ReadOnlySpan<double> x, int start, double magnitude)
    {
        while (
            Vector.IsHardwareAccelerated
            && start <= x.Length - Vector<double>.Count
            && Vector.LessThanAll(Vector.Abs(Vector.LoadUnsafe(in x[start])), Vector.Create(magnitude))
        )
        {
            start += Vector<double>.Count;
        }

        return start;
    }

    /// <summary>The index of the first NaN or infinity, or −1.</summary>
    public static int IndexOfNonFinite(ReadOnlySpan<double> x)
    {
        if (double.IsFinite(Dot(x, x)))
            return -1;
        for (int i = 0; i < x.Length; i++)
        {
            if (!double.IsFinite(x[i]))
                return i;
        }

        return -1;
    }

    /// <summary>Divides by the largest magnitude, so that squares neither overflow nor vanish, and returns it.</summary>
    public static double Rescale(ReadOnlySpan<double> x, Span<double> result)
    {
        double largest = Math.Abs(x[IndexOfMaxMagnitude(x)]);
        TensorPrimitives.Divide(x, largest > 0 ? largest : 1, result);
        return largest;
    }

    /// <summary>Divides by the 2-norm, unless that is 0, and returns it.</summary>
    public static double Normalise(Span<double> x)
    {
        double norm = Math.Sqrt(Dot(x, x));
        if (norm > 0)
            TensorPrimitives.Divide(x, norm, x);
        return norm;
    }

    /// <summary>The first entries of a buffer, which grows, keeping its content, if it is too short.</summary>
    public static Span<T> Reserve<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length)
            Array.Resize(ref buffer, Math.Max(length, 2 * buffer.Length));
        return buffer.AsSpan(0, length);
    }

    [MethodImpl(Simd.Hot)]
    private static double Sum(ReadOnlySpan<double> x, bool ofMagnitudes)
    {
        var kernel = new VectorKernels.Sum(x, ofMagnitudes);
        Simd.Over(x.Length, ref kernel);
        return kernel.Total;
    }

    [MethodImpl(Simd.Hot)]
    private static int IndexOfBest<TScore>(ReadOnlySpan<double> x)
        where TScore : struct, IScore
    {
        var kernel = new BestKernel<TScore>(x);
        Simd.Over(x.Length, ref kernel);
        return kernel.Index;
    }

    private interface IScore
    {
        static abstract T Of<T>(T value)
            where T : struct, ILanes<T>;
    }

    private readonly struct Magnitude : IScore
    {
        public static T Of<T>(T value)
            where T : struct, ILanes<T> => T.Abs(value);
    }

    private readonly struct Negation : IScore
    {
        public static T Of<T>(T value)
            where T : struct, ILanes<T> => default(T) - value;
    }

    private ref struct DifferencesKernel(ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> c, ReadOnlySpan<double> d)
        : IKernel
    {
        public double Sum;
        private readonly ref double _a = ref Simd.Start(a, a.Length),
            _b = ref Simd.Start(b, a.Length),
            _c = ref Simd.Start(c, a.Length),
            _d = ref Simd.Start(d, a.Length);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            T sum = default;
            for (nuint i = from; i < to; i += T.Count)
                sum = T.MultiplyAdd(T.Load(in _a, i) - T.Load(in _b, i), T.Load(in _c, i) - T.Load(in _d, i), sum);
            Sum += T.Sum(sum);
        }
    }

    /// <summary>Finds the best score, then its first place: two branch-free loops beat one that carries indices.</summary>
    private ref struct BestKernel<TScore>(ReadOnlySpan<double> x) : IKernel
        where TScore : struct, IScore
    {
        public int Index;
        private readonly ref double _x = ref Simd.Start(x, x.Length);
        private double _best = double.NegativeInfinity;

        [MethodImpl(Simd.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            ref double x = ref _x;
            T a = T.All(_best),
                b = a;
            nuint i = from,
                n = T.Count;
            for (; i + 2 * n <= to; i += 2 * n)
            {
                a = T.Max(a, TScore.Of(T.Load(in x, i)));
                b = T.Max(b, TScore.Of(T.Load(in x, i + n)));
            }

            double best = T.Largest(T.Max(i < to ? T.Max(a, TScore.Of(T.Load(in x, i))) : a, b));
            if (!(best > _best))
                return;

            i = from;
            a = T.All(best);
            while (i + n < to && !T.AnyAtLeast(TScore.Of(T.Load(in x, i)), a))
                i += n;
            while (i + 1 < to && !Scalar.AnyAtLeast(TScore.Of(Scalar.Load(in x, i)), new(best)))
                i++;
            (_best, Index) = (best, (int)i);
        }
    }

    public static T[] Gather<T>(T[] values, int[] places) => Array.ConvertAll(places, place => values[place]);
}
