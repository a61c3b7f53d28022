using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The inner loops on lines that stand anywhere, and hold doubles or floats. All sums are in doubles.</summary>
internal static class LineKernels
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Subtract<TEntry>(ref TEntry line, double centre, Span<double> result)
    {
        var kernel = new SubtractKernel<TEntry>(ref line, centre, ref Simd.Start(result, result.Length));
        Simd.OverRows(result.Length, ref kernel);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static InlineArray4<double> FourDots<TEntry>(in InlineArray4<Line> lines, ReadOnlySpan<double> v)
    {
        var kernel = new DotsKernel<TEntry>(new(lines, 0), ref Simd.Start(v, v.Length));
        Simd.OverRows(v.Length, ref kernel);
        return kernel.Sums;
    }

    /// <summary>Adds the stretch of four lines from <paramref name="first"/> on, each times its factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddFour<TEntry>(in InlineArray4<Line> lines, InlineArray4<double> factors, int first, Span<double> result)
    {
        var kernel = new AddKernel<TEntry>(new(lines, first), factors, ref Simd.Start(result, result.Length));
        Simd.OverRows(result.Length, ref kernel);
    }

    /// <summary>Σ weightᵢ(entryᵢ − centre), and the same with the difference squared. A weight of 0 hides any finite entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Sum, double Squares) Deviations<TEntry>(ref TEntry line, double centre, ReadOnlySpan<double> weights)
    {
        var kernel = new DeviationsKernel<TEntry>(ref line, centre, ref Simd.Start(weights, weights.Length));
        Simd.OverRows(weights.Length, ref kernel);
        return (kernel.Sum, kernel.Squares);
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ref struct Starts<TEntry>(scoped in InlineArray4<Line> lines, int first)
    {
        public readonly ref TEntry A = ref lines[0].At<TEntry>(first),
            B = ref lines[1].At<TEntry>(first),
            C = ref lines[2].At<TEntry>(first),
            D = ref lines[3].At<TEntry>(first);
    }

    private readonly ref struct SubtractKernel<TEntry>(ref TEntry line, double centre, ref double result) : IKernel
    {
        private readonly ref TEntry _line = ref line;
        private readonly ref double _result = ref result;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            var shift = T.All(centre);
            for (nuint i = from; i < to; i += T.Count)
                T.Store(Simd.Load<T, TEntry>(ref _line, i) - shift, ref _result, i);
        }
    }

    private ref struct DotsKernel<TEntry>(Starts<TEntry> lines, ref double v) : IKernel
    {
        public InlineArray4<double> Sums;
        private readonly Starts<TEntry> _lines = lines;
        private readonly ref double _v = ref v;

        [MethodImpl(Simd.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            var lines = _lines;
            ref double v = ref _v;
            T s0 = default,
                s1 = default,
                s2 = default,
                s3 = default;
            for (nuint i = from; i < to; i += T.Count)
            {
                var shared = T.Load(in v, i);
                s0 = T.MultiplyAdd(Simd.Load<T, TEntry>(ref lines.A, i), shared, s0);
                s1 = T.MultiplyAdd(Simd.Load<T, TEntry>(ref lines.B, i), shared, s1);
                s2 = T.MultiplyAdd(Simd.Load<T, TEntry>(ref lines.C, i), shared, s2);
                s3 = T.MultiplyAdd(Simd.Load<T, TEntry>(ref lines.D, i), shared, s3);
            }

            FourVectors.Accumulate(ref Sums[0], s0, s1, s2, s3);
        }
    }

    private readonly ref struct AddKernel<TEntry>(Starts<TEntry> lines, InlineArray4<double> factors, ref double result) : IKernel
    {
        private readonly Starts<TEntry> _lines = lines;
        private readonly ref double _result = ref result;

        [MethodImpl(Simd.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            var lines = _lines;
            ref double result = ref _result;
            var (f0, f1, f2, f3) = (T.All(factors[0]), T.All(factors[1]), T.All(factors[2]), T.All(factors[3]));
            for (nuint i = from; i < to; i += T.Count)
            {
                var sum = T.MultiplyAdd(Simd.Load<T, TEntry>(ref lines.A, i), f0, T.Load(in result, i));
                sum = T.MultiplyAdd(Simd.Load<T, TEntry>(ref lines.B, i), f1, sum);
                sum = T.MultiplyAdd(Simd.Load<T, TEntry>(ref lines.C, i), f2, sum);
                T.Store(T.MultiplyAdd(Simd.Load<T, TEntry>(ref lines.D, i), f3, sum), ref result, i);
            }
        }
    }

    private ref struct DeviationsKernel<TEntry>(ref TEntry line, double centre, ref double weights) : IKernel
    {
        public double Sum,
            Squares;
        private readonly ref TEntry _line = ref line;
        private readonly ref double _weights = ref weights;

        [MethodImpl(Simd.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            T shift = T.All(centre),
                sum = default,
                squares = default;
            for (nuint i = from; i < to; i += T.Count)
            {
                T deviation = Simd.Load<T, TEntry>(ref _line, i) - shift,
                    weighted = T.Load(in _weights, i) * deviation;
                sum += weighted;
                squares = T.MultiplyAdd(weighted, deviation, squares);
            }

            Sum += T.Sum(sum);
            Squares += T.Sum(squares);
        }
    }
}
