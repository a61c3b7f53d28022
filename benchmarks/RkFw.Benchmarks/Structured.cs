using System.Diagnostics;
using Handwriting;

namespace RkFw.Benchmarks;

/// <summary>Structured SVMs: the chain model beside plain block-coordinate Frank-Wolfe, and the multiclass model for LIBLINEAR's side.</summary>
internal static class Structured
{
    private const double Lambda = 0.01,
        Gap = 1e-3;

    public static object Words(string path, string mode)
    {
        var problem = new ChainModel([.. Word.Read(path).Where(word => (word.Fold == 0) != (mode == "rest"))]);
        (double Value, long Calls) result = default;
        double seconds = Clock.Once(() => result = mode == "plain" ? Plain(problem) : Ours(problem, Lambda, Gap));
        return new
        {
            seconds,
            value = result.Value,
            calls = result.Calls,
            peak = Process.GetCurrentProcess().PeakWorkingSet64,
        };
    }

    public static object Classes(double[] rows, double[] labels, double lambda, double gap)
    {
        double value = 0;
        double seconds = Clock.Median(() => value = Ours(new Multiclass(rows, labels), lambda, gap).Value);
        return new { seconds, value };
    }

    private static (double Value, long Calls) Ours(IStructuredProblem problem, double lambda, double gap) =>
        StructuredSvm.Train(problem, lambda, new() { Tolerance = gap }) is { Status: Status.Converged } svm
            ? (svm.Value, svm.GradientCalls)
            : throw new InvalidOperationException("It did not converge.");

    /// <summary>Lacoste-Julien and others' method, with a whole pass for the gap after every fifty.</summary>
    private static (double Value, long Calls) Plain(ChainModel problem)
    {
        int n = problem.Examples;
        double[] w = new double[problem.Dimension],
            direction = new double[w.Length],
            losses = new double[n];
        double[][] parts = [.. losses.Select(_ => new double[w.Length])];
        var (corner, random, calls) = (new Atom(w.Length), new Random(1), 0L);
        while (true)
        {
            for (int draw = 0; draw < 50 * n; draw++)
            {
                int i = random.Next(n);
                double gap = BlockGap(i, out double loss),
                    step = gap > 0 ? Math.Min(1, gap / (Lambda * Vectors.Dot(direction, direction))) : 0;
                Vectors.AddScaled(parts[i], -step, direction);
                Vectors.AddScaled(w, -step, direction);
                losses[i] += step * (loss - losses[i]);
            }

            if (Enumerable.Range(0, n).Sum(i => BlockGap(i, out _)) is var whole and <= Gap)
                return (losses.Sum() - Lambda / 2 * Vectors.Dot(w, w) + whole, calls);
        }

        double BlockGap(int i, out double loss)
        {
            calls++;
            corner.Clear();
            loss = problem.MostViolated(i, w, corner) / n;
            parts[i].CopyTo(direction, 0);
            corner.AddTo(direction, -1 / (Lambda * n));
            return Lambda * Vectors.Dot(direction, w) - losses[i] + loss;
        }
    }

    /// <summary>Crammer and Singer's model: a row of weights a class, and a loss of 1 for any wrong one.</summary>
    private sealed class Multiclass(double[] rows, double[] labels) : IStructuredProblem
    {
        private readonly int _features = rows.Length / labels.Length,
            _classes = (int)labels.Max() + 1;

        public int Examples => labels.Length;

        public int Dimension => _classes * _features;

        public double MostViolated(int example, ReadOnlySpan<double> weights, Atom difference)
        {
            var row = rows.AsSpan(example * _features, _features);
            var (truth, rival, greatest) = ((int)labels[example], 0, double.NegativeInfinity);
            for (int k = 0; k < _classes; k++)
            {
                if (Vectors.Dot(row, weights.Slice(k * _features, _features)) + (k == truth ? 0 : 1) is var score && score > greatest)
                    (rival, greatest) = (k, score);
            }

            for (int j = 0; j < _features && rival != truth; j++)
            {
                difference.Add(truth * _features + j, row[j]);
                difference.Add(rival * _features + j, -row[j]);
            }

            return rival == truth ? 0 : 1;
        }
    }
}
