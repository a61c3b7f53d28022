using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Huber's loss, which for an infinite δ is the squared loss.</summary>
internal sealed class HuberLoss(double[] targets, double delta) : Loss(targets)
{
    public override double Smoothness => 1;

    public override bool IsQuadratic => double.IsPositiveInfinity(delta);

    public override (double Low, double High) InterceptRange(double[] weights) => (Targets.Min(), Targets.Max());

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

    private readonly struct Squared : IRowLoss
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T At<T>(T score, T intercept, T target, T prepared, out T slope, out T curvature)
            where T : struct, ILanes<T>
        {
            slope = score + (intercept - target);
            curvature = T.All(1);
            return T.All(0.5) * slope * slope;
        }
    }

    private readonly struct Clipped(double delta) : IRowLoss
    {
        /// <summary>An outlier has no curvature. A little keeps Newton steps finite when nearly every row is one.</summary>
        private const double OutlierCurvature = 1e-4;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T At<T>(T score, T intercept, T target, T prepared, out T slope, out T curvature)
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
