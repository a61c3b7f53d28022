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
    /// <summary>Beyond this score the solver's exponential goes on along its tangent, so that no trial step overflows.</summary>
    private const double Largest = 200;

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
        TargetTerms = Array.ConvertAll(counts, count => count > 0 ? Math.Log(count) : 0);
    }

    public override string Name => "poisson";

    public override Link Link => Link.Log;

    public override double Smoothness => double.PositiveInfinity;

    public override double TypicalCurvature { get; }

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

    public override double Unclamp(ReadOnlySpan<double> scores, double[] weights, Span<double> slopes, Span<double> curvatures)
    {
        double excess = 0;
        for (int i = Vectors.SkipSmaller(scores, 0, Largest); i < scores.Length; i++)
        {
            if (scores[i] <= Largest || weights[i] == 0)
                continue;

            double mean = Math.Exp(scores[i]);
            excess += weights[i] * (mean - Math.Exp(Largest) * (1 + scores[i] - Largest));
            slopes[i] = weights[i] * (mean - Targets[i]);
            curvatures[i] = weights[i] * mean;
        }

        return excess;
    }

    private readonly struct Row : ISimdLoss
    {
        /// <summary>Below this |log(μ/y)| the loss's terms cancel, and five terms of its series are exact to 1e-13.</summary>
        private const double Near = 0.01;

        public static bool IsCostly => true;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static T Prepare<T>(T score, T intercept)
            where T : struct, ILanes<T> => Elementary.Exp(T.Min(T.Max(score + intercept, T.All(-2 * Largest)), T.All(Largest)));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T At<T>(T score, T intercept, T target, T targetTerm, T prepared, out T slope, out T curvature)
            where T : struct, ILanes<T>
        {
            T logMean = score + intercept,
                beyond = T.Max(logMean - T.All(Largest), default);
            slope = prepared - target;
            curvature = prepared;
            // The loss is y(eᵈ − 1 − d) for d = log(μ/y).
            T d = logMean - targetTerm,
                direct = slope - target * d + prepared * beyond,
                series = T.MultiplyAdd(d, T.MultiplyAdd(d, T.All(1.0 / 720), T.All(1.0 / 120)), T.All(1.0 / 24));
            series = target * d * d * T.MultiplyAdd(d, T.MultiplyAdd(d, series, T.All(1.0 / 6)), T.All(0.5));
            return T.IfLess(default, target, T.IfLess(T.Abs(d), T.All(Near), series, direct), direct);
        }
    }
}
