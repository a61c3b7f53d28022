using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Three of the loops behind <see cref="Vectors"/>. Once tiered up, TensorPrimitives is as fast at these; but a corrective solve
/// is over long before that, and its unoptimised code then takes a third of the time.
/// </summary>
internal static class VectorKernels
{
    public readonly ref struct AddScaled(Span<double> y, double a, ReadOnlySpan<double> x) : IKernel
    {
        private readonly ref double _y = ref Sweep.Start(y, x.Length);
        private readonly ref double _x = ref Sweep.Start(x, x.Length);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            var factor = T.All(a);
            for (nuint i = from; i < to; i += T.Count)
                T.Store(T.MultiplyAdd(T.Load(in _x, i), factor, T.Load(in _y, i)), ref _y, i);
        }
    }

    public readonly ref struct Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) : IKernel
    {
        private readonly ref double _x = ref Sweep.Start(x, x.Length);
        private readonly ref double _y = ref Sweep.Start(y, x.Length);
        private readonly ref double _result = ref Sweep.Start(result, x.Length);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            for (nuint i = from; i < to; i += T.Count)
                T.Store(T.Load(in _x, i) * T.Load(in _y, i), ref _result, i);
        }
    }

    public ref struct Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) : IKernel
    {
        public double Sum;
        private readonly ref double _x = ref Sweep.Start(x, x.Length);
        private readonly ref double _y = ref Sweep.Start(y, x.Length);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            T even = default;
            T odd = default;
            nuint i = from;
            for (; i + 2 * T.Count <= to; i += 2 * T.Count)
            {
                even = T.MultiplyAdd(T.Load(in _x, i), T.Load(in _y, i), even);
                odd = T.MultiplyAdd(T.Load(in _x, i + T.Count), T.Load(in _y, i + T.Count), odd);
            }

            Sum += T.Sum(odd + (i < to ? T.MultiplyAdd(T.Load(in _x, i), T.Load(in _y, i), even) : even));
        }
    }
}
