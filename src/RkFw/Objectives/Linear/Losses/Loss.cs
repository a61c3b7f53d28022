using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>A weighted sum of row losses, none of them negative.</summary>
internal abstract class Loss(double[] targets)
{
    private const int MostParts = 16;

    [ThreadStatic]
    private static LossTotals[]? t_parts;

    public double[] Targets => targets;

    /// <summary>As the tool and a saved model call it.</summary>
    public abstract string Name { get; }

    /// <summary>How many scores a row has.</summary>
    public virtual int Outputs => 1;

    /// <summary>The bound on one row's second derivative; infinite if there is none.</summary>
    public abstract double Smoothness { get; }

    /// <summary>The size of one row's second derivative near the fit of an intercept alone.</summary>
    public virtual double TypicalCurvature => Smoothness;

    public virtual bool IsQuadratic => false;

    /// <summary>Whether the loss is a negative log-likelihood, taken as the mean over the rows and not as their sum.</summary>
    public virtual bool IsMean => true;

    /// <summary>The labels that the targets stand for, rising; null if they are no classes.</summary>
    public virtual IReadOnlyList<double>? Classes => null;

    public bool HasClasses => Classes is not null;

    /// <summary>Over a change of score this small, the slope is linear to the precision of doubles.</summary>
    public virtual double LinearWithin => 1e-7;

    /// <summary>What was taken from every target, and so belongs to the intercept.</summary>
    public virtual double Shift => 0;

    /// <summary>A second number for each row, which the loss has worked out from its target.</summary>
    protected virtual double[] Asides => targets;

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

    [MethodImpl(Sweep.Hot)]
    protected unsafe LossTotals Sum<TRow>(
        TRow row,
        ReadOnlySpan<double> scores,
        double intercept,
        double[] weights,
        Span<double> slopes,
        Span<double> curvatures
    )
        where TRow : struct, IRowLoss
    {
        var parts = Parts(TRow.IsCostly ? scores.Length : 0);
        fixed (
            double* read = scores,
                first = slopes,
                second = curvatures
        )
        {
            Pinned pinnedScores = new(read, scores.Length),
                pinnedSlopes = new(first, slopes.Length),
                pinnedCurvatures = new(second, curvatures.Length);
            Workers.For(
                parts.Count,
                new LossJob<TRow>(row, pinnedScores, intercept, targets, Asides, weights, pinnedSlopes, pinnedCurvatures, parts)
            );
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
}
