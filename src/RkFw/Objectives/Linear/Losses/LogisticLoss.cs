using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace RkFw;

/// <summary>The logistic loss on labels of ±1.</summary>
internal sealed class LogisticLoss(double[] signs, double negative = -1, double positive = 1) : Loss(signs)
{
    public override double Smoothness => 0.25;

    public override string Name => "logistic";

    public override Link Link => Link.Logit;

    public override IReadOnlyList<double> Classes { get; } = [negative, positive];

    [MethodImpl(Simd.Hot)]
    public static Loss Of(double[] labels, RowSet rows)
    {
        var (low, high) = rows.Range(labels);
        for (int i = 0; i < labels.Length; i++)
        {
            if (labels[i] > low & labels[i] < high & rows.Weights[i] > 0)
            {
                if (low >= 0 && high <= 1)
                    return new BlockLoss(new ProportionLoss(), labels, rows);
                throw new ArgumentException(
                    Invariant(
                        $"There must be two classes, or proportions from 0 to 1, but labels[{i}] is {labels[i]}, beside {low} and {high}."
                    ),
                    nameof(labels)
                );
            }
        }

        for (int i = 0; i < labels.Length; i++)
            labels[i] = 2 * (labels[i] > (low < high ? low : 0) ? 1 : 0) - 1;

        return low < high ? new LogisticLoss(labels, low, high) : new LogisticLoss(labels);
    }

    public override (double Low, double High) InterceptRange(RowSet rows)
    {
        double positive = 0,
            negative = 0;
        for (int i = 0; i < Targets.Length; i++)
        {
            positive += rows.Weights[i] * (1 + Targets[i]);
            negative += rows.Weights[i] * (1 - Targets[i]);
        }

        // One process's logarithm stands for all, as their libraries may round it differently.
        (positive, negative) = (rows.Sums.Sum(positive), rows.Sums.Sum(negative));
        double logOdds = rows.Sums.Max(Math.Log(positive / negative));
        return positive > 0 && negative > 0
            ? (logOdds, logOdds)
            : throw new ArgumentException(
                "The labels hold one class only, so the best intercept is infinite. Give rows of both classes, or no intercept."
            );
    }

    public override LossTotals Evaluate(
        ReadOnlySpan<double> scores,
        double intercept,
        double[] weights,
        Span<double> slopes,
        Span<double> curvatures
    ) => Sum(default(Row), scores, intercept, weights, slopes, curvatures);

    private readonly struct Row : ISimdLoss
    {
        /// <summary>Beyond this margin e^−margin counts as 0, which keeps subnormal numbers, and their slowness, out.</summary>
        private const double Saturated = 500;

        public static bool IsCostly => true;

        /// <summary>e^−|margin|.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static T Prepare<T>(T score, T intercept)
            where T : struct, ILanes<T>
        {
            T zero = default,
                size = T.Abs(score + intercept);
            return T.IfLess(T.All(Saturated), size, zero, Elementary.Exp(zero - T.Min(size, T.All(Saturated))));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T At<T>(T score, T intercept, T target, T targetTerm, T prepared, out T slope, out T curvature)
            where T : struct, ILanes<T>
        {
            T zero = default,
                one = T.All(1),
                margin = target * (score + intercept),
                e = prepared,
                inverse = one / (one + e);
            slope = zero - target * T.IfLess(margin, zero, inverse, e * inverse);
            curvature = e * inverse * inverse;
            return Elementary.LogOnePlus(e) + T.All(0.5) * (T.Abs(margin) - margin);
        }
    }
}
