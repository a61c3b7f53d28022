using Handwriting;

namespace RkFw.Tests;

public class StructuredSvmTests
{
    private static readonly ChainModel Words = new(Word.MakeUp(40, new(1)));

    /// <summary>The dual as one quadratic on a product of simplices, solved by the default method, is the independent side.</summary>
    [Theory]
    [InlineData(1 << 20)]
    [InlineData(0)]
    public void The_gap_is_true_whatever_room_the_cache_has(int cacheBytes)
    {
        var random = new Random(1);
        for (int trial = 0; trial < 40; trial++)
        {
            var (n, k, d, lambda) = (
                random.Next(1, 9),
                trial == 0 ? 200 : random.Next(2, 7),
                trial == 0 ? 100 : random.Next(1, 9),
                Math.Pow(10, -random.Next(3))
            );
            double[][] differences =
            [
                .. Enumerable
                    .Range(0, n * k)
                    .Select(y => Enumerable.Range(0, d).Select(_ => y % k == 0 ? 0 : random.Next(-2, 3) / 2.0).ToArray()),
            ];
            double[] losses = [.. Enumerable.Range(0, n * k).Select(y => y % k == 0 ? 0 : random.NextDouble())];
            int Best(int example, double[] w) => Enumerable.Range(example * k, k).MaxBy(y => losses[y] - Vectors.Dot(differences[y], w));
            var problem = new Problem(n, d, (example, w, difference) =>
            {
                int y = Best(example, w);
                if (trial % 2 == 0)
                    differences[y].CopyTo(difference.AsDense());
                for (int j = 0; trial % 2 == 1 && j < 2 * d; j++)
                    difference.Add(j % d, differences[y][j % d] / 2);
                return losses[y];
            });
            var dual = new Quadratic(
                DenseMatrix.FromRows([.. differences.Select(a => differences.Select(b => Vectors.Dot(a, b) / (lambda * n * n)).ToArray())]),
                [.. losses.Select(loss => -loss / n)]
            );
            double least = -FrankWolfe
                .Minimize(
                    dual,
                    new ProductRegion([.. Enumerable.Repeat<(IRegion, int)>((new Simplex(), k), n)]),
                    new SolveOptions { Tolerance = 1e-11 }
                )
                .Value;

            var svm = StructuredSvm.Train(
                problem,
                lambda,
                new() { MaxIterations = cacheBytes == 0 ? 100 : 10_000 },
                trial,
                cacheBytes,
                default
            );
            double hinge = Enumerable
                .Range(0, n)
                .Select(example => Best(example, svm.X))
                .Average(y => losses[y] - Vectors.Dot(differences[y], svm.X));
            Assert.Equal(lambda / 2 * Vectors.Dot(svm.X, svm.X) + hinge, svm.Value, 1e-12);
            Assert.InRange(least, svm.Value - svm.Gap - 1e-9, svm.Value + 1e-9);
            Assert.True(svm.Status == Status.Converged || cacheBytes == 0, $"Trial {trial}: {svm.Status} at {svm.Gap}");
        }
    }

    [SharedFact]
    public void The_chain_model_reaches_the_known_range()
    {
        var fold = new ChainModel([.. Word.Read(Paths.Shared("data/ocr-words.txt.gz")).Where(word => word.Fold == 0)]);
        var svm = StructuredSvm.Train(fold, 0.01, new() { Tolerance = 1e-3 });
        Assert.Equal((4082, Status.Converged), (svm.X.Length, svm.Status));
        Assert.InRange(svm.Value, 0.1548, 0.1713);
        Assert.InRange(svm.Gap, 0, 1e-3);
    }

    [Fact]
    public void The_seed_fixes_the_result()
    {
        double[] Train(int seed) => StructuredSvm.Train(Words, 0.1, new() { MaxIterations = 2 }, seed).X;
        Assert.Equal(Train(1), Train(1));
        Assert.NotEqual(Train(1), Train(2));
    }

    [Fact]
    public void Limits_callbacks_and_traces_work_as_in_Minimize()
    {
        var stopped = StructuredSvm.Train(Words, 0.1, new() { RecordTrace = true, Callback = progress => progress.Iteration < 2 });
        Assert.Equal(
            (Status.Stopped, 3, 1, stopped.Gap),
            (stopped.Status, stopped.Trace.Count, Math.Round(stopped.Trace[0].Value, 12), stopped.Trace[^1].Gap)
        );
        Assert.Equal(Status.TimeLimit, StructuredSvm.Train(Words, 0.1, new() { TimeLimit = TimeSpan.Zero }).Status);
        Assert.Equal(40, StructuredSvm.Train(Words, 0.1, new() { MaxIterations = 0 }).GradientCalls);
        Assert.Throws<OperationCanceledException>(() => StructuredSvm.Train(Words, 0.1, null, new CancellationToken(canceled: true)));
        Assert.Throws<ArgumentException>(() => StructuredSvm.Train(Words, 0.1, new() { Start = stopped.X }));
        Assert.Throws<ArgumentOutOfRangeException>(() => StructuredSvm.Train(Words, 0));
    }

    [Fact]
    public void A_faulty_oracle_is_named_by_its_example()
    {
        var notFinite = new Problem(3, 1, (example, _, _) => example == 2 ? double.NaN : 0);
        Assert.Contains("example 2", Assert.Throws<NotFiniteNumberException>(() => StructuredSvm.Train(notFinite, 1)).Message);

        var forgetful = new Problem(1, 1, (_, w, difference) =>
        {
            difference.Add(0, w[0] == 0 ? 1 : 0);
            return w[0] == 0 ? 1 : 0;
        });
        Assert.Contains("example 0", Assert.Throws<ArgumentException>(() => StructuredSvm.Train(forgetful, 10)).Message);
    }

    private sealed record Problem(int Examples, int Dimension, Func<int, double[], Atom, double> Oracle) : IStructuredProblem
    {
        public double MostViolated(int example, ReadOnlySpan<double> weights, Atom difference) => Oracle(example, [.. weights], difference);
    }
}
