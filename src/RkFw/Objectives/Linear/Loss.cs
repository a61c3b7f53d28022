using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>One row's loss as a function of its score.</summary>
internal interface IRowLoss
{
    /// <summary>
    /// Whether <see cref="Prepare"/> is needed. It gets a loop of its own, as a processor overlaps short chains of operations far
    /// better than one long one.
    /// </summary>
    static virtual bool Prepares => false;

    /// <summary>A costly first part of the work, which <see cref="At"/> is then given.</summary>
    static virtual T Prepare<T>(T score, T intercept)
        where T : struct, ILanes<T> => default;

    /// <summary>The loss at score + intercept, with its first derivative and a second one for Newton steps.</summary>
    T At<T>(T score, T intercept, T target, T prepared, out T slope, out T curvature)
        where T : struct, ILanes<T>;
}

/// <summary>The weighted sums over all rows.</summary>
internal record struct LossTotals(double Value, double Slope, double AbsoluteSlope, double Curvature);

/// <summary>A weighted sum of row losses.</summary>
internal abstract class Loss(double[] targets)
{
    private const int InterceptSteps = 200;

    public double[] Targets => targets;

    /// <summary>The bound on one row's second derivative.</summary>
    public abstract double Smoothness { get; }

    public virtual bool IsQuadratic => false;

    /// <summary>Bounds on the best intercept when all scores are 0.</summary>
    public abstract (double Low, double High) InterceptRange(double[] weights);

    /// <summary>Sums the loss, and writes each row's weighted derivatives.</summary>
    public abstract LossTotals Evaluate(
        ReadOnlySpan<double> scores,
        double intercept,
        double[] weights,
        Span<double> slopes,
        Span<double> curvatures
    );

    /// <summary>The loss at the best intercept, found by Newton steps from the given one inside a shrinking bracket.</summary>
    public double Fit(
        ReadOnlySpan<double> scores,
        double[] weights,
        (double Low, double High)? range,
        ref double intercept,
        Span<double> slopes,
        Span<double> curvatures
    )
    {
        if (range is not var (low, high))
            return Evaluate(scores, 0, weights, slopes, curvatures).Value;

        double spread = Math.Abs(scores[Vectors.IndexOfMaxMagnitude(scores)]);
        (low, high) = (low - spread, high + spread);
        double resolution = 2e-16 * Math.Max(Math.Abs(low), Math.Abs(high));
        intercept = Math.Min(Math.Max(double.IsNaN(intercept) ? 0 : intercept, low), high);
        for (int step = 1; ; step++)
        {
            var totals = Evaluate(scores, intercept, weights, slopes, curvatures);
            (low, high) = totals.Slope > 0 ? (low, intercept) : (intercept, high);
            double newton = intercept - totals.Slope / totals.Curvature;
            if (
                !(Math.Abs(totals.Slope) > 1e-14 * totals.AbsoluteSlope)
                || Math.Min(high - low, Math.Abs(newton - intercept)) <= resolution
                || step == InterceptSteps
            )
            {
                return totals.Value;
            }

            // A late bisection breaks the slow crawl of Newton's method along an exponential tail.
            intercept = newton > low && newton < high && step % 8 != 0 ? newton : (low + high) / 2;
        }
    }

    [MethodImpl(Sweep.Hot)]
    protected LossTotals Sum<TRow>(
        TRow row,
        ReadOnlySpan<double> scores,
        double intercept,
        double[] weights,
        Span<double> slopes,
        Span<double> curvatures
    )
        where TRow : struct, IRowLoss
    {
        var kernel = new Kernel<TRow>(row, scores, intercept, targets, weights, slopes, curvatures);
        Sweep.Over(scores.Length, ref kernel);
        return kernel.Totals;
    }

    private ref struct Kernel<TRow>(
        TRow row,
        ReadOnlySpan<double> scores,
        double intercept,
        double[] targets,
        double[] weights,
        Span<double> slopes,
        Span<double> curvatures
    ) : IKernel
        where TRow : struct, IRowLoss
    {
        public LossTotals Totals;
        private readonly ref double _scores = ref Sweep.Start(scores, scores.Length),
            _targets = ref Sweep.Start(targets, scores.Length),
            _weights = ref Sweep.Start(weights, scores.Length),
            _slopes = ref Sweep.Start(slopes, scores.Length),
            _curvatures = ref Sweep.Start(curvatures, scores.Length);

        [MethodImpl(Sweep.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            T shift = T.All(intercept),
                values = default,
                slopeSum = default,
                absoluteSum = default,
                curvatureSum = default;
            for (nuint i = from; TRow.Prepares && i < to; i += T.Count)
                T.Store(TRow.Prepare(T.Load(in _scores, i), shift), ref _curvatures, i);
            for (nuint i = from; i < to; i += T.Count)
            {
                var prepared = TRow.Prepares ? T.Load(in _curvatures, i) : default;
                var weight = T.Load(in _weights, i);
                values = T.MultiplyAdd(
                    weight,
                    row.At(T.Load(in _scores, i), shift, T.Load(in _targets, i), prepared, out var slope, out var curvature),
                    values
                );
                T.Store(slope *= weight, ref _slopes, i);
                T.Store(curvature *= weight, ref _curvatures, i);
                slopeSum += slope;
                absoluteSum += T.Abs(slope);
                curvatureSum += curvature;
            }

            Totals = new(
                Totals.Value + T.Sum(values),
                Totals.Slope + T.Sum(slopeSum),
                Totals.AbsoluteSlope + T.Sum(absoluteSum),
                Totals.Curvature + T.Sum(curvatureSum)
            );
        }
    }
}
