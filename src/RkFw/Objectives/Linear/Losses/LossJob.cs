using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The loop over the rows, in one chunk for each part: it writes their weighted derivatives, and the part's totals.</summary>
internal readonly struct LossJob<TRow>(
    TRow row,
    Pinned scores,
    double intercept,
    double[] targets,
    double[] targetTerms,
    double[] weights,
    Pinned slopes,
    Pinned curvatures,
    ArraySegment<LossTotals> parts
) : IJob
    where TRow : struct, ISimdLoss
{
    private readonly TRow _row = row;
    private readonly double _intercept = intercept;
    private readonly double[] _targets = targets,
        _targetTerms = targetTerms,
        _weights = weights;
    private readonly Pinned _scores = scores,
        _slopes = slopes,
        _curvatures = curvatures;

    public void Run(int chunk)
    {
        var (start, count) = Workers.Share(_scores.Span.Length, chunk, parts.Count, 8);
        parts.AsSpan()[chunk] = Sum(start, count);
    }

    [MethodImpl(Simd.Hot)]
    public LossTotals Sum(int start, int count)
    {
        var kernel = new Kernel(this, start, count);
        Simd.OverRows(count, ref kernel);
        return kernel.Totals;
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref struct Kernel(scoped in LossJob<TRow> job, int start, int count) : IKernel
    {
        public LossTotals Totals;
        private readonly TRow _row = job._row;
        private readonly double _intercept = job._intercept;
        private readonly ref double _scores = ref Simd.Start(job._scores.Span[start..], count),
            _targets = ref Simd.Start(job._targets.AsSpan(start), count),
            _targetTerms = ref Simd.Start(job._targetTerms.AsSpan(start), count),
            _weights = ref Simd.Start(job._weights.AsSpan(start), count),
            _slopes = ref Simd.Start(job._slopes.Span[start..], count),
            _curvatures = ref Simd.Start(job._curvatures.Span[start..], count);

        [MethodImpl(Simd.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            var row = _row;
            T shift = T.All(_intercept),
                values = default,
                slopeSum = default,
                absoluteSum = default,
                curvatureSum = default;

            // What is prepared waits in the curvatures, which are written last.
            for (nuint i = from; TRow.IsCostly && i < to; i += T.Count)
                T.Store(TRow.Prepare(T.Load(in _scores, i), shift), ref _curvatures, i);
            for (nuint i = from; i < to; i += T.Count)
            {
                T prepared = TRow.IsCostly ? T.Load(in _curvatures, i) : default,
                    weight = T.Load(in _weights, i),
                    target = T.Load(in _targets, i),
                    value = row.At(
                        T.Load(in _scores, i),
                        shift,
                        target,
                        T.Load(in _targetTerms, i),
                        prepared,
                        out var slope,
                        out var curvature
                    );
                values = T.MultiplyAdd(weight, value, values);
                T.Store(slope *= weight, ref _slopes, i);
                T.Store(curvature *= weight, ref _curvatures, i);
                slopeSum += slope;
                absoluteSum += T.Abs(slope);
                curvatureSum += curvature;
            }

            Totals += new LossTotals(T.Sum(values), T.Sum(slopeSum), T.Sum(absoluteSum), T.Sum(curvatureSum));
        }
    }
}
