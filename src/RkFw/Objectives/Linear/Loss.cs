using System.Runtime.CompilerServices;

namespace RkFw;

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
        // The parts depend on the size alone, so that the sums round the same way on any number of threads.
        Span<LossTotals> parts = stackalloc LossTotals[TRow.IsCostly ? Math.Clamp(scores.Length / 4096 * 2, 1, 16) : 1];
        var job = new LossJob<TRow>(row, scores, intercept, targets, weights, slopes, curvatures, parts);
        Workers.For(parts.Length, ref job);
        LossTotals totals = default;
        foreach (var part in parts)
            totals += part;
        return totals;
    }
}
