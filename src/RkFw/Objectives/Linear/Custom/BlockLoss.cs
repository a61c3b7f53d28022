using static System.FormattableString;

namespace RkFw;

/// <summary>A <see cref="RowLoss"/> as the solver's loss. What a built-in loss knows in closed form is measured here instead.</summary>
internal sealed class BlockLoss : Loss
{
    private const int SampledRows = 16;

    /// <summary>Enough to double a score up to 1e100, and then to bisect it to its last place.</summary>
    private const int MostInterceptSteps = 400;

    /// <summary>A row on a straight stretch of the loss gets this much curvature, in natural units, which keeps Newton steps finite.</summary>
    private const double LeastCurvature = 1e-6;

    private readonly double _scale = 1;
    private readonly (RowSet Rows, double? Intercept) _first;

    public BlockLoss(RowLoss row, double[] targets, RowSet rows)
        : base(targets)
    {
        Row = row;
        for (int i = 0; i < targets.Length; i++)
        {
            if (rows.Weights[i] > 0 && !row.Accepts(targets[i]))
            {
                throw new ArgumentException(
                    Invariant($"targets[{i}] is {targets[i]}, which the {Name} loss does not accept."),
                    nameof(targets)
                );
            }
        }

        _first = (rows, BestIntercept(rows));
        var totals = TotalsAt(_first.Intercept ?? 0, rows);
        _scale = double.IsNormal(totals.AbsoluteSlope / totals.Curvature) ? totals.AbsoluteSlope / totals.Curvature : 1;
        _scale = Math.Max(_scale, 1e-8 * Math.Abs(_first.Intercept ?? 0));
        TypicalCurvature = totals.Curvature / rows.Total;
        CheckSlopes(_first.Intercept ?? 0, rows.Weights);
    }

    public RowLoss Row { get; }

    public override string Name => Row.Name ?? Row.GetType().Name;

    public override Link Link => Row.Link;

    public override IKinkedLoss? Kink => Row as IKinkedLoss;

    public override bool IsNonNegative => Row.IsNonNegative;

    public override double Smoothness => double.PositiveInfinity;

    public override double TypicalCurvature { get; }

    /// <summary>The length of a typical row's Newton step from the best intercept.</summary>
    public override double ScoreScale => _scale;

    /// <summary>The slope may have kinks, and the curvature may be a guess, so only a change near rounding is safe.</summary>
    public override double LinearWithin => 1e-13 * _scale;

    public override (double Low, double High) InterceptRange(RowSet rows)
    {
        double best = (rows == _first.Rows ? _first.Intercept : BestIntercept(rows))
            ?? throw new ArgumentException($"The {Name} loss falls without end on these targets, so the best intercept is infinite.");
        double margin = 1e-6 * (_scale + Math.Abs(best));
        return (best - margin, best + margin);
    }

    public override unsafe LossTotals Evaluate(
        ReadOnlySpan<double> scores,
        double intercept,
        double[] weights,
        Span<double> slopes,
        Span<double> curvatures
    )
    {
        var parts = Parts(scores.Length);
        int length = scores.Length;
        fixed (
            double* read = scores,
                first = slopes,
                second = curvatures
        )
        {
            double floor = LeastCurvature / _scale;
            Workers.For(
                parts.Count,
                new BlockLossJob(Row, new(read, length), intercept, Targets, weights, floor, new(first, length), new(second, length), parts)
            );
        }

        return Total(parts);
    }

    /// <summary>
    /// If r lies between a row's slopes at s − δ and at s + δ, convexity alone bounds its Fenchel-Young gap by δ·|r − ℓ′(s)|. So
    /// nothing rests on the user's curvatures.
    /// </summary>
    public override double FenchelYoungGap(
        ReadOnlySpan<double> dual,
        ReadOnlySpan<double> scores,
        ReadOnlySpan<double> slopes,
        ReadOnlySpan<double> curvatures,
        double[] weights
    )
    {
        if (dual.SequenceEqual(slopes))
            return 0;

        using Scratch below = new(scores.Length),
            above = new(scores.Length),
            unused = new(scores.Length);
        double unnoticed = UnnoticedSlope(slopes),
            least = 1e-9 * _scale + 1e-14 * Vectors.LargestMagnitude(scores);
        for (double delta = least; delta < 1e12 * least; delta *= 1e3)
        {
            Evaluate(scores, -delta, weights, below.Span, unused.Span);
            Evaluate(scores, delta, weights, above.Span, unused.Span);
            double distances = 0;
            for (int i = 0; i < scores.Length; i++)
            {
                double rounding = SlopeRounding * Math.Abs(slopes[i]) + unnoticed;
                bool isBetween = dual[i] >= below.Span[i] - rounding && dual[i] <= above.Span[i] + rounding;
                distances += isBetween ? Math.Abs(dual[i] - slopes[i]) : double.PositiveInfinity;
            }

            if (double.IsFinite(distances))
                return delta * distances;
        }

        return double.PositiveInfinity;
    }

    private LossTotals TotalsAt(double score, RowSet rows)
    {
        using Scratch zeros = new(Targets.Length),
            slopes = new(Targets.Length),
            curvatures = new(Targets.Length);
        zeros.Span.Clear();
        return Evaluate(zeros.Span, score, rows.Weights, slopes.Span, curvatures.Span).Summed(rows.Sums);
    }

    /// <summary>The one score that suits all rows best, by Newton's method within a bracket. Null if there is no finite one.</summary>
    private double? BestIntercept(RowSet rows)
    {
        double low = double.NegativeInfinity,
            high = double.PositiveInfinity,
            score = 0,
            lastStep = double.PositiveInfinity;
        for (int trial = 0; trial < MostInterceptSteps; trial++)
        {
            var totals = TotalsAt(score, rows);
            bool isBracketed = double.IsFinite(high - low),
                isStationary = Math.Abs(totals.Slope) <= 1e-9 * totals.AbsoluteSlope && double.IsFinite(totals.Slope);
            if (isStationary || (isBracketed && high - low <= 1e-14 * Math.Abs(score)))
                return score;

            // A slope that is NaN counts as having gone too far.
            (low, high) = totals.Slope > 0 || (double.IsNaN(totals.Slope) && score > 0) ? (low, score) : (score, high);
            double step = -totals.Slope / totals.Curvature,
                longest = 1 + Math.Abs(score);
            bool converges = Math.Abs(step) <= Math.Min(longest, lastStep / 2) && score + step > low && score + step < high;
            if (!converges)
                step = double.IsFinite(high - low) ? (low + high) / 2 - score : (double.IsFinite(low) ? longest : -longest);
            (score, lastStep) = (score + step, Math.Abs(step));
        }

        return null;
    }

    /// <summary>The gap rests on the slopes. By convexity, the chord over a short interval must lie between the slopes at its ends.</summary>
    private void CheckSlopes(double score, double[] weights)
    {
        double step = 1e-3 * _scale;
        Span<double> values = stackalloc double[2],
            slopes = stackalloc double[2],
            curvatures = stackalloc double[2];
        for (int i = 0; i < Targets.Length; i += 1 + Targets.Length / SampledRows)
        {
            if (weights[i] == 0)
                continue;

            Row.Evaluate([score, score + step], [Targets[i], Targets[i]], values, slopes, curvatures);
            double chord = (values[1] - values[0]) / step,
                allowed = 1e-4 * Math.Abs(chord) + 1e-6 * TypicalCurvature * _scale + 1e-12 * Math.Abs(values[0]) / step;
            if (chord < slopes[0] - allowed || chord > slopes[1] + allowed || (IsNonNegative && values[0] < -allowed * step))
            {
                throw new ArgumentException(
                    Invariant(
                        $"At the score {score:G6} and the target {Targets[i]}, the {Name} loss has the value {values[0]:G6} and the slope "
                    )
                        + Invariant(
                            $"{slopes[0]:G6}, while its values rise at {chord:G6}. It must be convex, with its derivative as the slope"
                        )
                        + (IsNonNegative ? ", and not negative." : ".")
                );
            }
        }
    }
}
