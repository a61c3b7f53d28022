using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Huber's loss, which for an infinite δ is the squared loss.</summary>
internal sealed class HuberLoss(double[] targets, double delta, double shift, double spread) : Loss(targets), IKinkedLoss
{
    /// <summary>The median of so many rows is typical enough to centre on.</summary>
    private const int Sampled = 101;

    /// <summary>Targets this many times further from 0 than from each other lose digits that the intercept could keep.</summary>
    private const double LargeOffset = 1e3;

    public override string Name => IsQuadratic ? "squared" : "huber";

    public override double Smoothness => 1;

    public override bool IsQuadratic => double.IsPositiveInfinity(delta);

    public override bool IsMean => false;

    public override IKinkedLoss? Kink => IsQuadratic ? null : this;

    (double Least, double Greatest) IKinkedLoss.SlopeRange => (-delta, delta);

    /// <summary>The slope has kinks, so only a change within the rounding of the targets is safe.</summary>
    public override double LinearWithin => 1e-15 * spread;

    public override double ScoreScale => delta;

    public override double Shift => shift;

    public static HuberLoss Of(double[] targets, double delta, RowSet rows, bool intercept)
    {
        Span<double> typical = [0, 0];
        if (intercept && rows.Reference is not null)
        {
            List<double> sample = [];
            for (int i = 0; i < targets.Length && sample.Count < Sampled; i++)
            {
                if (rows.Weights[i] > 0)
                    sample.Add(targets[i]);
            }

            sample.Sort();
            typical[0] = sample[sample.Count / 2];
            typical[1] = sample[3 * (sample.Count - 1) / 4] - sample[(sample.Count - 1) / 4];
        }

        rows.Sums.Sum(typical);
        double shift = Math.Abs(typical[0]) > LargeOffset * typical[1] ? typical[0] : 0;
        for (int i = 0; i < targets.Length; i++)
            targets[i] = rows.Weights[i] > 0 ? targets[i] - shift : 0;
        return new(targets, delta, shift, typical[1]);
    }

    void IKinkedLoss.Invert(ReadOnlySpan<double> slopes, Span<double> residuals, Span<double> rates)
    {
        slopes.CopyTo(residuals);
        rates.Fill(1);
    }

    public override (double Low, double High) InterceptRange(RowSet rows) => rows.Range(Targets);

    /// <summary>In closed form. An outlier's distance beyond δ is read from its curvature, which is in inverse proportion to it.</summary>
    protected override double RowFenchelYoungGap(double distance, double dual, double curvature, double weight)
    {
        // The free terms' last step can take an outlier's slope a hair past δ. The product with its distance pays for that.
        if (Math.Abs(dual) > weight * delta * (1 + 1e-10))
            return double.PositiveInfinity;

        double beyond = curvature < weight ? Clipped.OutlierCurvature * delta * weight / curvature - delta : 0;
        return distance * (0.5 * distance / weight + beyond);
    }

    public override LossTotals Evaluate(
        ReadOnlySpan<double> scores,
        double intercept,
        double[] weights,
        Span<double> slopes,
        Span<double> curvatures
    ) =>
        IsQuadratic
            ? Sum(default(Squared), scores, intercept, weights, slopes, curvatures)
            : Sum(new Clipped(delta), scores, intercept, weights, slopes, curvatures);

    private readonly struct Squared : ISimdLoss
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T At<T>(T score, T intercept, T target, T targetTerm, T prepared, out T slope, out T curvature)
            where T : struct, ILanes<T>
        {
            slope = score + (intercept - target);
            curvature = T.All(1);
            return T.All(0.5) * slope * slope;
        }
    }

    private readonly struct Clipped(double delta) : ISimdLoss
    {
        /// <summary>An outlier has no curvature. A little keeps Newton steps finite when nearly every row is one.</summary>
        public const double OutlierCurvature = 1e-4;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T At<T>(T score, T intercept, T target, T targetTerm, T prepared, out T slope, out T curvature)
            where T : struct, ILanes<T>
        {
            T residual = score + (intercept - target),
                size = T.Abs(residual),
                limit = T.All(delta);
            slope = T.Max(T.Min(residual, limit), T.All(-delta));
            curvature = T.IfLess(limit, size, T.All(OutlierCurvature * delta) / size, T.All(1));
            return slope * (residual - T.All(0.5) * slope);
        }
    }
}
