using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The loop over the rows, in one chunk for each part: it writes their weighted derivatives, and the part's totals.</summary>
internal readonly ref struct LossJob<TRow>(
    TRow row,
    ReadOnlySpan<double> scores,
    double intercept,
    double[] targets,
    double[] weights,
    Span<double> slopes,
    Span<double> curvatures,
    Span<LossTotals> parts
) : IJob
    where TRow : struct, IRowLoss
{
    private readonly TRow _row = row;
    private readonly double _intercept = intercept;
    private readonly ReadOnlySpan<double> _scores = scores,
        _targets = targets,
        _weights = weights;
    private readonly Span<double> _slopes = slopes,
        _curvatures = curvatures;
    private readonly Span<LossTotals> _parts = parts;

    [MethodImpl(Sweep.Hot)]
    public void Run(int chunk)
    {
        var (start, count) = Workers.Share(_scores.Length, chunk, _parts.Length, 8);
        var kernel = new Kernel(this, start, count);
        Sweep.Over(count, ref kernel);
        _parts[chunk] = kernel.Totals;
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref struct Kernel(LossJob<TRow> job, int start, int count) : IKernel
    {
        public LossTotals Totals;
        private readonly TRow _row = job._row;
        private readonly double _intercept = job._intercept;
        private readonly ref double _scores = ref Sweep.Start(job._scores[start..], count),
            _targets = ref Sweep.Start(job._targets[start..], count),
            _weights = ref Sweep.Start(job._weights[start..], count),
            _slopes = ref Sweep.Start(job._slopes[start..], count),
            _curvatures = ref Sweep.Start(job._curvatures[start..], count);

        [MethodImpl(Sweep.Hot)]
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
                    value = row.At(T.Load(in _scores, i), shift, T.Load(in _targets, i), prepared, out var slope, out var curvature);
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
