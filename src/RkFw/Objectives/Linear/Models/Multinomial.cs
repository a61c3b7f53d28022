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

    public override Link Link => Link.Softmax;

    public override List<double> Classes { get; } = [];

    public override int Outputs => Classes.Count;

    public override double Smoothness => 0.5;

    /// <summary>The best intercepts when all scores are 0: each class's log-odds against the last.</summary>
    public static double[] NullIntercepts(LinearModel model)
    {
        double[] totals = ((MultinomialLoss)model.Loss).ClassWeights(model.Rows);
        return Array.ConvertAll(totals[..^1], total => Math.Log(total) - Math.Log(totals[^1]));
    }

    public override (double Low, double High) InterceptRange(RowSet rows)
    {
        int empty = Array.IndexOf(ClassWeights(rows), 0);
        return empty < 0
            ? (0, 0)
            : throw new ArgumentException(Invariant($"Class {Classes[empty]} has no row, so its intercept is infinite."));
    }

    public override LossTotals Evaluate(
        ReadOnlySpan<double> scores,
        double intercept,
        double[] weights,
        Span<double> slopes,
        Span<double> curvatures
    ) => Evaluate(scores, intercepts: [], weights, slopes, curvatures);

    /// <summary>The same, with an intercept added to the scores of each of the first classes.</summary>
    [MethodImpl(Simd.Hot)]
    public unsafe LossTotals Evaluate(
        ReadOnlySpan<double> scores,
        double[] intercepts,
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
            Workers.For(
                parts.Count,
                new Job(new(read, length), intercepts, Targets, weights, new(first, length), new(second, length), parts)
            );
        }

        return Total(parts);
    }

    public double[] ClassWeights(RowSet rows)
    {
        double[] totals = new double[Outputs];
        for (int i = 0; i < Targets.Length; i++)
            totals[(int)Targets[i]] += rows.Weights[i];
        rows.Sums.Sum(totals);
        return totals;
    }

    private readonly struct Job(
        Pinned scores,
        double[] intercepts,
        double[] targets,
        double[] weights,
        Pinned slopes,
        Pinned curvatures,
        ArraySegment<LossTotals> parts
    ) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var (start, count) = Workers.Share(targets.Length, chunk, parts.Count, 8);
            var kernel = new SoftmaxKernel(scores.Span, intercepts, targets, weights, slopes.Span, curvatures.Span, (nuint)start);
            Simd.OverRows(count, ref kernel);
            parts.AsSpan()[chunk] = new(kernel.Value, 0, 0, 0);
        }
    }
}
