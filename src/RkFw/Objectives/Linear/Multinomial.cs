using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace RkFw;

/// <summary>
/// Logistic regression for any number of classes: the mean over the rows of log Σₖ exp(a·xₖ) − a·x_y. x holds the weights of
/// the first class, then those of the second, and so on, and the region bounds them all together.
/// </summary>
/// <param name="matrix">A, with one row an observation.</param>
/// <param name="labels">Each row's class, as any number.</param>
/// <param name="options">Intercept, standardisation, row weights and more; none by default.</param>
/// <exception cref="ArgumentException">The lengths differ, or there is one class only, or more than 1,000.</exception>
public sealed class Multinomial(Matrix matrix, ReadOnlySpan<double> labels, ModelOptions? options = null)
    : LinearModel(matrix, labels, nameof(labels), options, (labels, rows, _) => new MultinomialLoss(labels, rows))
{
    /// <summary>The labels, rising.</summary>
    public IReadOnlyList<double> Classes => Loss.Classes!;

    /// <summary>The model of each class's score, in the order of <see cref="Classes"/>. The probabilities are the scores' softmax.</summary>
    /// <param name="x">A point, usually <see cref="Solution.X"/>.</param>
    /// <exception cref="ArgumentException"><paramref name="x"/> has the wrong length.</exception>
    public IReadOnlyList<Coefficients> GetClassCoefficients(ReadOnlySpan<double> x) => CoefficientsOfEachOutput(x);
}

/// <summary>The targets are the classes' places from 0, and the curvatures the weighted probabilities.</summary>
internal sealed class MultinomialLoss : Loss
{
    /// <summary>More than this are hardly classes, and the intercepts' Hessian alone grows with the square.</summary>
    public const int MostClasses = 1000;

    public MultinomialLoss(double[] labels, RowSet rows)
        : base(labels)
    {
        // Each round, all processes agree on the least label that is left.
        double[] own = [.. labels.Where((_, i) => rows.Weights[i] > 0).Distinct().Order(), double.PositiveInfinity];
        int next = 0;
        while (Classes.Count <= MostClasses)
        {
            double least = rows.Sums.Min(own[next]);
            if (double.IsPositiveInfinity(least))
                break;
            Classes.Add(least);
            next += own[next] == least ? 1 : 0;
        }

        if (Classes.Count is < 2 or > MostClasses)
        {
            string found = Classes.Count < 2 ? Invariant($"only {Classes[0]}") : "more";
            throw new ArgumentException(
                Invariant($"There must be 2 to {MostClasses:N0} classes, but the labels hold {found}."),
                nameof(labels)
            );
        }

        for (int i = 0; i < labels.Length; i++)
            labels[i] = Math.Max(0, Classes.BinarySearch(labels[i]));
    }

    public override string Name => "multinomial";

    public override List<double> Classes { get; } = [];

    public override int Outputs => Classes.Count;

    public override double Smoothness => 0.5;

    public override (double Low, double High) InterceptRange(RowSet rows)
    {
        double[] totals = new double[Outputs];
        for (int i = 0; i < Targets.Length; i++)
            totals[(int)Targets[i]] += rows.Weights[i];
        rows.Sums.Sum(totals);
        int empty = Array.IndexOf(totals, 0);
        return empty < 0
            ? (0, 0)
            : throw new ArgumentException(Invariant($"Class {Classes[empty]} has no row, so its intercept is infinite."));
    }

    [MethodImpl(Sweep.Hot)]
    public override unsafe LossTotals Evaluate(
        ReadOnlySpan<double> scores,
        double intercept,
        double[] weights,
        Span<double> slopes,
        Span<double> curvatures
    )
    {
        var parts = Parts(scores.Length);
        fixed (
            double* read = scores,
                first = slopes,
                second = curvatures
        )
        {
            int length = scores.Length;
            Workers.For(parts.Count, new Job(new(read, length), Targets, weights, new(first, length), new(second, length), parts));
        }

        return Total(parts);
    }

    private readonly struct Job(
        Pinned scores,
        double[] targets,
        double[] weights,
        Pinned slopes,
        Pinned curvatures,
        ArraySegment<LossTotals> parts
    ) : IJob
    {
        [MethodImpl(Sweep.Hot)]
        public void Run(int chunk)
        {
            var (start, count) = Workers.Share(targets.Length, chunk, parts.Count, 8);
            var kernel = new Kernel(scores.Span, targets, weights, slopes.Span, curvatures.Span, (nuint)start);
            Sweep.OverRows(count, ref kernel);
            parts.AsSpan()[chunk] = new(kernel.Value, 0, 0, 0);
        }
    }

    private ref struct Kernel(
        ReadOnlySpan<double> scores,
        double[] targets,
        double[] weights,
        Span<double> slopes,
        Span<double> curvatures,
        nuint start
    ) : IKernel
    {
        /// <summary>A class this far behind the best has a probability that no sum notices, and stays clear of subnormal numbers.</summary>
        private const double Behind = -400;

        public double Value;
        private readonly nuint _length = (nuint)scores.Length;
        private readonly ref double _scores = ref Sweep.Start(scores, scores.Length),
            _slopes = ref Sweep.Start(slopes, scores.Length),
            _curvatures = ref Sweep.Start(curvatures, scores.Length);

        [MethodImpl(Sweep.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            nuint rows = (nuint)targets.Length;
            T zero = default,
                one = T.All(1),
                half = T.All(0.5),
                values = zero;
            for (nuint i = start + from; i < start + to; i += T.Count)
            {
                T best = T.Load(in _scores, i);
                for (nuint at = i + rows; at < _length; at += rows)
                    best = T.Max(best, T.Load(in _scores, at));

                // The row's own class is summed apart, so that a loss near 0 keeps its digits.
                T label = T.Load(in targets[0], i),
                    others = zero,
                    own = zero,
                    lag = zero,
                    k = zero;
                for (nuint at = i; at < _length; at += rows, k += one)
                {
                    T behind = T.Load(in _scores, at) - best,
                        e = Elementary.Exp(T.Max(behind, T.All(Behind))),
                        distance = T.Abs(k - label);
                    T.Store(e, ref _curvatures, at);
                    others += T.IfLess(distance, half, zero, e);
                    own = T.IfLess(distance, half, e, own);
                    lag = T.IfLess(distance, half, behind, lag);
                }

                T weight = T.Load(in weights[0], i),
                    share = weight / (others + own);
                values = T.MultiplyAdd(weight, LogOnePlus(others + (own - one)) - lag, values);
                k = zero;
                for (nuint at = i; at < _length; at += rows, k += one)
                {
                    T probability = T.Load(in _curvatures, at) * share;
                    T.Store(probability, ref _curvatures, at);
                    T.Store(T.IfLess(T.Abs(k - label), half, zero - others * share, probability), ref _slopes, at);
                }
            }

            Value += T.Sum(values);
        }

        /// <summary>log(1 + x) for x from 0 up, by halving 1 + x into the range of the series.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static T LogOnePlus<T>(T x)
            where T : struct, ILanes<T>
        {
            T one = T.All(1),
                halvings = default;
            while (T.AnyAtLeast(x, one))
            {
                halvings = T.IfLess(x, one, halvings, halvings + one);
                x = T.IfLess(x, one, x, (x - one) * T.All(0.5));
            }

            return T.MultiplyAdd(halvings, T.All(0.6931471805599453), Elementary.LogOnePlus(T.Max(x, default)));
        }
    }
}
