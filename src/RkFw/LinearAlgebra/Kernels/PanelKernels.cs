using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The inner loops of matrix products. Each takes four vectors at once, so that what it loads is used four times.</summary>
internal static class PanelKernels
{
    /// <summary>The dot products of v with a panel's first four vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static InlineArray4<double> FourDots(in Panel panel, ReadOnlySpan<double> v)
    {
        var kernel = new FourDotsKernel<double>(panel.Four(0), ref Simd.Start(v, panel.Length));
        Simd.Over(panel.Length, ref kernel);
        return kernel.Sums;
    }

    /// <summary>Adds the vectors at four indices, each times its factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddFour(in Panel panel, InlineArray4<int> indices, InlineArray4<double> factors, Span<double> result)
    {
        var kernel = new AddFourKernel<double>(
            panel.Four(indices[0], indices[1], indices[2], indices[3]),
            factors,
            ref Simd.Start(result, panel.Length)
        );
        Simd.Over(panel.Length, ref kernel);
    }

    /// <summary>Both of the above in one loop: adding vectors that are in the cache hides the wait for the next four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static InlineArray4<double> AddFourAndDotNext(
        in Panel held,
        InlineArray4<double> factors,
        Span<double> result,
        in Panel next,
        ReadOnlySpan<double> v
    )
    {
        int length = next.Length;
        var kernel = new AddAndDotKernel(held.Four(0), factors, ref Simd.Start(result, length), next.Four(0), ref Simd.Start(v, length));
        Simd.Over(length, ref kernel);
        return kernel.Sums;
    }

    public ref struct FourDotsKernel<TEntry>(FourVectors<TEntry> vectors, ref double v) : IKernel
    {
        public InlineArray4<double> Sums;
        private readonly FourVectors<TEntry> _vectors = vectors;
        private readonly ref double _v = ref v;

        [MethodImpl(Simd.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            var vectors = _vectors;
            ref double v = ref _v;
            T s0 = default,
                s1 = default,
                s2 = default,
                s3 = default;
            for (nuint i = from; i < to; i += T.Count)
            {
                var shared = T.Load(in v, i);
                s0 = T.MultiplyAdd(Simd.Load<T, TEntry>(ref vectors.A, i), shared, s0);
                s1 = T.MultiplyAdd(Simd.Load<T, TEntry>(ref vectors.B, i), shared, s1);
                s2 = T.MultiplyAdd(Simd.Load<T, TEntry>(ref vectors.C, i), shared, s2);
                s3 = T.MultiplyAdd(Simd.Load<T, TEntry>(ref vectors.D, i), shared, s3);
            }

            FourVectors.Accumulate(ref Sums[0], s0, s1, s2, s3);
        }
    }

    public readonly ref struct AddFourKernel<TEntry>(FourVectors<TEntry> vectors, InlineArray4<double> factors, ref double result) : IKernel
    {
        private readonly FourVectors<TEntry> _vectors = vectors;
        private readonly ref double _result = ref result;

        [MethodImpl(Simd.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            var vectors = _vectors;
            ref double result = ref _result;
            var (f0, f1, f2, f3) = (T.All(factors[0]), T.All(factors[1]), T.All(factors[2]), T.All(factors[3]));
            for (nuint i = from; i < to; i += T.Count)
            {
                var sum = T.MultiplyAdd(Simd.Load<T, TEntry>(ref vectors.A, i), f0, T.Load(in result, i));
                sum = T.MultiplyAdd(Simd.Load<T, TEntry>(ref vectors.B, i), f1, sum);
                sum = T.MultiplyAdd(Simd.Load<T, TEntry>(ref vectors.C, i), f2, sum);
                T.Store(T.MultiplyAdd(Simd.Load<T, TEntry>(ref vectors.D, i), f3, sum), ref result, i);
            }
        }
    }

    private ref struct AddAndDotKernel(
        FourVectors<double> held,
        InlineArray4<double> factors,
        ref double result,
        FourVectors<double> next,
        ref double v
    ) : IKernel
    {
        public InlineArray4<double> Sums;
        private readonly FourVectors<double> _held = held,
            _next = next;
        private readonly ref double _result = ref result,
            _v = ref v;

        [MethodImpl(Simd.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            FourVectors<double> held = _held,
                next = _next;
            ref double result = ref _result,
                v = ref _v;
            var (f0, f1, f2, f3) = (T.All(factors[0]), T.All(factors[1]), T.All(factors[2]), T.All(factors[3]));
            T s0 = default,
                s1 = default,
                s2 = default,
                s3 = default;
            for (nuint i = from; i < to; i += T.Count)
            {
                var shared = T.Load(in v, i);
                s0 = T.MultiplyAdd(T.Load(in next.A, i), shared, s0);
                s1 = T.MultiplyAdd(T.Load(in next.B, i), shared, s1);
                s2 = T.MultiplyAdd(T.Load(in next.C, i), shared, s2);
                s3 = T.MultiplyAdd(T.Load(in next.D, i), shared, s3);
                var sum = T.MultiplyAdd(T.Load(in held.B, i), f1, T.MultiplyAdd(T.Load(in held.A, i), f0, T.Load(in result, i)));
                T.Store(T.MultiplyAdd(T.Load(in held.D, i), f3, T.MultiplyAdd(T.Load(in held.C, i), f2, sum)), ref result, i);
            }

            FourVectors.Accumulate(ref Sums[0], s0, s1, s2, s3);
        }
    }
}
