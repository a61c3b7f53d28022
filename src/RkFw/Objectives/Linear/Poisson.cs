using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace RkFw;

/// <summary>
/// Regression of counts: the mean over the rows of μ − y − y·log(μ/y), which is half the deviance, for μ = exp(a·x).
/// Give the log of each row's exposure as <see cref="ModelOptions.Offsets"/>.
/// </summary>
/// <param name="matrix">A, with one row an observation.</param>
/// <param name="counts">y, from 0 up. They need not be whole numbers.</param>
/// <param name="options">Intercept, standardisation, row weights and more; none by default.</param>
/// <exception cref="ArgumentException">The lengths differ, a count is negative, or all are 0 and there is an intercept.</exception>
public sealed class Poisson(Matrix matrix, ReadOnlySpan<double> counts, ModelOptions? options = null)
    : LinearModel(matrix, counts, nameof(counts), options, (counts, rows, _) => new PoissonLoss(counts, rows));

internal sealed class PoissonLoss : Loss
{
    public PoissonLoss(double[] counts, RowSet rows)
        : base(counts)
    {
        for (int i = 0; i < counts.Length; i++)
        {
            counts[i] = rows.Weights[i] > 0 ? counts[i] : 0;
            if (counts[i] < 0)
                throw new ArgumentException(Invariant($"counts[{i}] is {counts[i]}, but a count must be at least 0."), nameof(counts));
        }

        TypicalCurvature = rows.Mean(counts);
        Asides = Array.ConvertAll(counts, count => count > 0 ? Math.Log(count) : 0);
    }

    public override string Name => "poisson";

    public override double Smoothness => double.PositiveInfinity;

    public override double TypicalCurvature { get; }

    /// <summary>log y.</summary>
    protected override double[] Asides { get; }

    public override (double Low, double High) InterceptRange(RowSet rows)
    {
        double mean = rows.Mean(Targets);
        if (mean == 0)
            throw new ArgumentException("Every count is 0, so the best intercept is infinite. Give a row with a count, or no intercept.");
        double best = rows.Sums.Max(Math.Log(mean));
        return (best, best);
    }

    public override LossTotals Evaluate(
        ReadOnlySpan<double> scores,
        double intercept,
        double[] weights,
        Span<double> slopes,
        Span<double> curvatures
    ) => Sum(default(Row), scores, intercept, weights, slopes, curvatures);

    private readonly struct Row : IRowLoss
    {
        /// <summary>Beyond this score the exponential goes on along its tangent, so that no trial step overflows.</summary>
        private const double Largest = 200;

        public static bool IsCostly => true;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static T Prepare<T>(T score, T intercept)
            where T : struct, ILanes<T> => Elementary.Exp(T.Min(T.Max(score + intercept, T.All(-2 * Largest)), T.All(Largest)));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T At<T>(T score, T intercept, T target, T aside, T prepared, out T slope, out T curvature)
            where T : struct, ILanes<T>
        {
            T logMean = score + intercept,
                beyond = T.Max(logMean - T.All(Largest), default);
            slope = prepared - target;
            curvature = prepared;
            return slope - target * (logMean - aside) + prepared * beyond;
        }
    }
}
