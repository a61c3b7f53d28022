using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Loops behind <see cref="Vectors"/>. Once tiered up, TensorPrimitives is as fast at these; but a corrective solve
/// is over long before that, and its unoptimised code then takes a third of the time. They also round alike on unlike hosts, where a
/// cluster asks for that.
/// </summary>
internal static class VectorKernels
{
    public readonly ref struct AddScaled(Span<double> y, double a, ReadOnlySpan<double> x) : IKernel
    {
        private readonly ref double _y = ref Simd.Start(y, x.Length);
        private readonly ref double _x = ref Simd.Start(x, x.Length);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            var factor = T.All(a);
            for (nuint i = from; i < to; i += T.Count)
                T.Store(T.MultiplyAdd(T.Load(in _x, i), factor, T.Load(in _y, i)), ref _y, i);
        }
    }

    public readonly ref struct Lerp(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double t, Span<double> result) : IKernel
    {
        private readonly ref double _x = ref Simd.Start(x, x.Length);
        private readonly ref double _y = ref Simd.Start(y, x.Length);
        private readonly ref double _result = ref Simd.Start(result, x.Length);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            T rest = T.All(1 - t),
                share = T.All(t);
            for (nuint i = from; i < to; i += T.Count)
                T.Store(T.MultiplyAdd(T.Load(in _x, i), rest, T.Load(in _y, i) * share), ref _result, i);
        }
    }

    public ref struct Sum(ReadOnlySpan<double> x, bool ofMagnitudes) : IKernel
    {
        public double Total;

        private readonly ref double _x = ref Simd.Start(x, x.Length);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            T even = default,
                odd = default;
            nuint i = from;
            for (; i + 2 * T.Count <= to; i += 2 * T.Count)
            {
                even += Term<T>(i);
                odd += Term<T>(i + T.Count);
            }

            Total += T.Sum(i < to ? even + odd + Term<T>(i) : even + odd);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly T Term<T>(nuint i)
            where T : struct, ILanes<T> => ofMagnitudes ? T.Abs(T.Load(in _x, i)) : T.Load(in _x, i);
    }

    public ref struct Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) : IKernel
    {
        public double Sum;
        private readonly ref double _x = ref Simd.Start(x, x.Length);
        private readonly ref double _y = ref Simd.Start(y, x.Length);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            // Four sums, because each multiply-add waits about four cycles on the one before.
            T a = default,
                b = default,
                c = default,
                d = default;
            nuint i = from,
                n = T.Count;
            for (; i + 4 * n <= to; i += 4 * n)
            {
                ref double x = ref Unsafe.Add(ref _x, i),
                    y = ref Unsafe.Add(ref _y, i);
                a = T.MultiplyAdd(T.Load(in x, 0), T.Load(in y, 0), a);
                b = T.MultiplyAdd(T.Load(in x, n), T.Load(in y, n), b);
                c = T.MultiplyAdd(T.Load(in x, 2 * n), T.Load(in y, 2 * n), c);
                d = T.MultiplyAdd(T.Load(in x, 3 * n), T.Load(in y, 3 * n), d);
            }

            for (; i < to; i += n)
                a = T.MultiplyAdd(T.Load(in _x, i), T.Load(in _y, i), a);
            Sum += T.Sum(a + b + (c + d));
        }
    }
}
