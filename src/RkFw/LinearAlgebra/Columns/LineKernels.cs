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
        var kernel = new PanelKernels.FourDotsKernel<TEntry>(FourVectors.Of<TEntry>(lines, 0), ref Simd.Start(v, v.Length));
        Simd.OverRows(v.Length, ref kernel);
        return kernel.Sums;
    }

    /// <summary>Adds the stretch of four lines from <paramref name="first"/> on, each times its factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddFour<TEntry>(in InlineArray4<Line> lines, InlineArray4<double> factors, int first, Span<double> result)
    {
        var kernel = new PanelKernels.AddFourKernel<TEntry>(
            FourVectors.Of<TEntry>(lines, first),
            factors,
            ref Simd.Start(result, result.Length)
        );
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
