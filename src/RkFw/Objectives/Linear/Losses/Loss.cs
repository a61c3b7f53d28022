using System.Numerics;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>A weighted sum of row losses.</summary>
internal abstract class Loss(double[] targets)
{
    /// <summary>A slope is known to a few dozen last places.</summary>
    protected const double SlopeRounding = 1e-14;

    private const int MostParts = 16;

    /// <summary>The least probability that a held-out row's own class is taken to have, as in glmnet.</summary>
    private const double LeastProbability = 1e-5;

    [ThreadStatic]
    private static LossTotals[]? t_parts;

    public double[] Targets { get; private set; } = targets;

    /// <summary>As the tool and a saved model call it.</summary>
    public abstract string Name { get; }

    public virtual Link Link => Link.Identity;

    /// <summary>How many scores a row has.</summary>
    public virtual int Outputs => 1;

    /// <summary>The bound on one row's second derivative; infinite if there is none.</summary>
    public abstract double Smoothness { get; }

    /// <summary>The size of one row's second derivative near the fit of an intercept alone.</summary>
    public virtual double TypicalCurvature => Smoothness;

    public virtual bool IsQuadratic => false;

    public virtual IKinkedLoss? Kink => null;

    public virtual bool IsNonNegative => true;

    /// <summary>Whether the loss is a negative log-likelihood, taken as the mean over the rows and not as their sum.</summary>
    public virtual bool IsMean => true;

    /// <summary>The labels that the targets stand for, rising; null if they are no classes.</summary>
    public virtual IReadOnlyList<double>? Classes => null;

    public bool HasClasses => Classes is not null;

    /// <summary>Over a change of score this small, the slope is linear to the precision of doubles.</summary>
    public virtual double LinearWithin => 1e-7;

    /// <summary>The change of score over which a row's curvature can change by a factor of about e.</summary>
    public virtual double ScoreScale => 1;

    /// <summary>What was taken from every target, and so belongs to the intercept.</summary>
    public virtual double Shift => 0;

    /// <summary>A term of each row's loss that depends on its target alone, and is worked out once.</summary>
    protected double[] TargetTerms { get; set; } = targets;

    /// <summary>Bounds on the best intercept when all scores are 0. Throws if it is infinite.</summary>
    public abstract (double Low, double High) InterceptRange(RowSet rows);

    /// <summary>Sums the loss over this process's rows, and writes each row's weighted derivatives. The weights may run on past the rows.</summary>
    public abstract LossTotals Evaluate(
        ReadOnlySpan<double> scores,
        double intercept,
        double[] weights,
        Span<double> slopes,
        Span<double> curvatures
    );

    /// <summary>
    /// <see cref="Evaluate"/> may follow a gentler function at extreme scores, so that no trial step overflows. This replaces the
    /// derivatives of any such rows by the true ones, and returns by how much the true loss is larger.
    /// </summary>
    public virtual double Unclamp(ReadOnlySpan<double> scores, double[] weights, Span<double> slopes, Span<double> curvatures) => 0;

    /// <summary>The weighted sum of this process's held-out rows' losses. For classes it is clipped, or a few confident errors would outweigh all else.</summary>
    [MethodImpl(Simd.Hot)]
    public double HeldOut(ReadOnlySpan<double> scores, double[] weights)
    {
        using Scratch slopes = new(scores.Length),
            curvatures = new(scores.Length);
        double loss = Evaluate(scores, 0, weights, slopes.Span, curvatures.Span).Value;
        if (!HasClasses)
            return loss;

        // The slope in the score of a row's own class is its weight times the probability of the others.
        double clipped = 0;
        for (int i = 0; i < Targets.Length; i++)
        {
            if (weights[i] == 0)
                continue;
            double miss = Math.Abs(slopes.Span[Outputs == 1 ? i : (int)Targets[i] * Targets.Length + i]) / weights[i];
            clipped -= weights[i] * Math.Log(Math.Max(1 - miss, LeastProbability));
        }
        return clipped;
    }

    /// <summary>The same loss of some rows, in their order.</summary>
    public Loss OfRows(int[] rows)
    {
        var copy = (Loss)MemberwiseClone();
        copy.Targets = Vectors.Gather(Targets, rows);
        copy.TargetTerms = TargetTerms == Targets ? copy.Targets : Vectors.Gather(TargetTerms, rows);
        return copy;
    }

    /// <summary>A value of the loss, which rounding may not take below 0 if the loss cannot go there.</summary>
    public double Floored(double value) => IsNonNegative ? Math.Max(0, value) : value;

    /// <summary>A bound on L(s) + L*(r) − r · s over this process's rows, for the dual point r and what <see cref="Evaluate"/> wrote at s.</summary>
    [MethodImpl(Simd.Hot)]
    public virtual double FenchelYoungGap(
        ReadOnlySpan<double> dual,
        ReadOnlySpan<double> scores,
        ReadOnlySpan<double> slopes,
        ReadOnlySpan<double> curvatures,
        double[] weights
    )
    {
        double unnoticed = UnnoticedSlope(slopes),
            linear = LinearWithin,
            nearby = 0,
            gap = 0;
        for (int i = 0; i < slopes.Length; i++)
        {
            i = SkipNearby(dual, slopes, curvatures, i, linear, ref nearby);
            double distance = Math.Abs(dual[i] - slopes[i]),
                beyondRounding = distance - SlopeRounding * Math.Abs(slopes[i]) - unnoticed;
            if (distance <= linear * curvatures[i])
                nearby += distance;
            else if (!(beyondRounding <= 0))
                gap += RowFenchelYoungGap(beyondRounding, dual[i], curvatures[i], weights[i % weights.Length]);
        }

        // Those slopes belong to scores within the linear stretch, which bounds the gap by its length times their distance.
        return gap + linear * nearby;
    }

    /// <summary>A slope below this is lost in any sum of these slopes.</summary>
    protected static double UnnoticedSlope(ReadOnlySpan<double> slopes) => 1e-16 * Vectors.SumOfMagnitudes(slopes) / slopes.Length;

    /// <summary>
    /// A bound on the Fenchel-Young gap ℓ(s) + ℓ*(r) − rs of one row, whose weight is part of ℓ. It is infinite if r may be no slope
    /// that ℓ has.
    /// </summary>
    /// <remarks>For a likelihood that gap is a Kullback-Leibler divergence, which is at most the χ² divergence given here.</remarks>
    /// <param name="distance">|r − ℓ′(s)|.</param>
    /// <param name="dual">r.</param>
    /// <param name="curvature">ℓ″(s), as <see cref="Evaluate"/> writes it.</param>
    /// <param name="weight">The row's weight.</param>
    protected virtual double RowFenchelYoungGap(double distance, double dual, double curvature, double weight) =>
        distance <= curvature ? distance / curvature * distance : double.PositiveInfinity;

    [MethodImpl(Simd.Hot)]
    protected unsafe LossTotals Sum<TRow>(
        TRow row,
        ReadOnlySpan<double> scores,
        double intercept,
        double[] weights,
        Span<double> slopes,
        Span<double> curvatures
    )
        where TRow : struct, ISimdLoss
    {
        var parts = TRow.IsCostly ? Parts(scores.Length) : default;
        fixed (
            double* read = scores,
                first = slopes,
                second = curvatures
        )
        {
            Pinned pinnedScores = new(read, scores.Length),
                pinnedSlopes = new(first, slopes.Length),
                pinnedCurvatures = new(second, curvatures.Length);
            var job = new LossJob<TRow>(row, pinnedScores, intercept, Targets, TargetTerms, weights, pinnedSlopes, pinnedCurvatures, parts);
            if (parts.Count < 2)
                return job.Sum(0, scores.Length);
            Workers.For(parts.Count, job);
        }

        return Total(parts);
    }

    /// <summary>Room for the totals of so many costly scores. The parts depend on that alone, so that sums round alike on any number of threads.</summary>
    protected static ArraySegment<LossTotals> Parts(int scores) =>
        new(t_parts ??= new LossTotals[MostParts], 0, Math.Clamp(scores / 4096 * 2, 1, MostParts));

    protected static LossTotals Total(ArraySegment<LossTotals> parts)
    {
        LossTotals totals = default;
        foreach (var part in parts)
            totals += part;
        return totals;
    }

    /// <summary>Passes over whole vectors of rows whose distances are all within the linear stretch, and adds those up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipNearby(
        ReadOnlySpan<double> dual,
        ReadOnlySpan<double> slopes,
        ReadOnlySpan<double> curvatures,
        int row,
        double linear,
        ref double nearby
    )
    {
        Vector<double> sum = default;
        for (; row + Vector<double>.Count < slopes.Length; row += Vector<double>.Count)
        {
            var distance = Vector.Abs(new Vector<double>(dual[row..]) - new Vector<double>(slopes[row..]));
            if (!Vector.LessThanOrEqualAll(distance, linear * new Vector<double>(curvatures[row..])))
                break;
            sum += distance;
        }

        nearby += Vector.Sum(sum);
        return row;
    }
}
