using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Hands the rows to a <see cref="RowLoss"/> a block at a time, then weighs and sums what it wrote.</summary>
internal readonly struct BlockLossJob(
    RowLoss row,
    Pinned scores,
    double intercept,
    double[] targets,
    double[] weights,
    double leastCurvaturePerSlope,
    Pinned slopes,
    Pinned curvatures,
    ArraySegment<LossTotals> parts
) : IJob
{
    /// <summary>The six vectors of a block of this length stay in the first-level cache.</summary>
    private const int Block = 512;

    [MethodImpl(Simd.Hot)]
    public void Run(int chunk)
    {
        var (start, count) = Workers.Share(scores.Span.Length, chunk, parts.Count, 8);
        Span<double> buffer = stackalloc double[2 * Block];
        LossTotals totals = default;
        for (int first = start; first < start + count; first += Block)
        {
            var rows = first..Math.Min(first + Block, start + count);
            Span<double> shifted = buffer[..(rows.End.Value - first)],
                values = buffer.Slice(Block, shifted.Length);
            LineKernels.Subtract(ref scores.Span[first], -intercept, shifted);
            row.Evaluate(shifted, targets.AsSpan(rows), values, slopes.Span[rows], curvatures.Span[rows]);

            var kernel = new Kernel(weights.AsSpan(rows), values, slopes.Span[rows], curvatures.Span[rows], leastCurvaturePerSlope);
            Simd.OverRows(shifted.Length, ref kernel);
            totals += kernel.Totals;
        }

        parts.AsSpan()[chunk] = totals;
    }

    private ref struct Kernel(Span<double> weights, Span<double> values, Span<double> slopes, Span<double> curvatures, double floor)
        : IKernel
    {
        public LossTotals Totals;
        private readonly ref double _weights = ref weights[0],
            _values = ref values[0],
            _slopes = ref slopes[0],
            _curvatures = ref curvatures[0];

        [MethodImpl(Simd.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            T zero = default,
                valueSum = zero,
                slopeSum = zero,
                absoluteSum = zero,
                curvatureSum = zero;
            for (nuint i = from; i < to; i += T.Count)
            {
                // A row of weight 0 counts for nothing, even where its loss is not finite.
                T weight = T.Load(in _weights, i),
                    slope = T.IfLess(zero, weight, weight * T.Load(in _slopes, i), zero),
                    least = T.All(floor) * T.Abs(slope),
                    given = weight * T.Load(in _curvatures, i),
                    curvature = T.IfLess(least, given, given, least);
                T.Store(slope, ref _slopes, i);
                T.Store(curvature, ref _curvatures, i);
                valueSum += T.IfLess(zero, weight, weight * T.Load(in _values, i), zero);
                slopeSum += slope;
                absoluteSum += T.Abs(slope);
                curvatureSum += curvature;
            }

            Totals += new LossTotals(T.Sum(valueSum), T.Sum(slopeSum), T.Sum(absoluteSum), T.Sum(curvatureSum));
        }
    }
}
