using CsCheck;

namespace RkFw.Generator.Tests;

/// <summary>Random tableaux, through the generator and the compiler, against the paper's recurrence written out.</summary>
public class RandomTableauTests
{
    private const int Dimension = 5;
    private static readonly (int[][] A, int[] B)[] Twelfths = Draw();

    private static readonly IReadOnlyList<Multistep> Compiled = Build(
            Twelfths.Select((tableau, i) => Tableau($"t{i:000}", FileOf(tableau)))
        )
        .Methods();

    [Fact]
    public void A_generated_step_equals_the_literal_recurrence()
    {
        var random = new Random(1);
        foreach (var (tableau, method) in Twelfths.Zip(Compiled))
        {
            var f = new LeastSquares(DenseMatrix.FromColumnMajor(random.Gaussians(7 * Dimension), 7, Dimension), random.Gaussians(7));
            double[] x = new double[Dimension],
                gradient = new double[Dimension];
            for (int k = method.Certificate.FeasibleFrom ?? 1, last = k + 7; k <= last; k++)
            {
                x = Step(tableau, k, x, (_, point) =>
                {
                    f.Evaluate(point, gradient);
                    int best = gradient.Index().MaxBy(entry => Math.Abs(entry.Item)).Index;
                    return [.. gradient.Select((g, j) => j == best ? -Math.Sign(g) : 0.0)];
                });
            }

            // A large slack keeps the gap from ending the solve early, which it could at a point outside the ball.
            AssertClose(
                x,
                FrankWolfe.Minimize(f, new NeverDone(), method, new() { MaxIterations = 8, Start = new double[Dimension] }).X,
                1e-12
            );
        }
    }

    [Fact]
    public void A_tableau_run_from_its_file_takes_the_steps_of_its_generated_code()
    {
        using var folder = new TemporaryFolder();
        var random = new Random(2);
        var drawn = Twelfths.Select((tableau, i) => folder.Write($"t{i:000}.json", FileOf(tableau))).Zip(Compiled);
        var shipped = Schemes
            .Catalogue.All.Where(method => method.Certificate.Order > 0)
            .Select(method => (Path.Combine(Paths.Root, "tableaux", $"{method.Certificate.Name}.json"), method));
        foreach (var (path, generated) in drawn.Concat(shipped))
        {
            var loaded = Cli.TableauFiles.Load(path, warn: _ => { });
            var f = new LeastSquares(DenseMatrix.FromColumnMajor(random.Gaussians(7 * Dimension), 7, Dimension), random.Gaussians(7));
            var options = new SolveOptions
            {
                MaxIterations = 20,
                Start = new double[Dimension],
                RecordTrace = true,
            };
            Solution expected = FrankWolfe.Minimize(f, new NeverDone(), generated, options),
                actual = FrankWolfe.Minimize(f, new NeverDone(), loaded, options);
            Assert.Equal(
                (generated.Certificate.FeasibleFrom, expected.GradientCalls),
                (loaded.Certificate.FeasibleFrom, actual.GradientCalls)
            );
            AssertClose(expected.Trace.Select(point => point.Value), actual.Trace.Select(point => point.Value), 1e-13);
            AssertClose(expected.X, actual.X, 1e-13);
        }
    }

    /// <summary>If stage i's atom is the i-th unit vector and x is 0, a step's result is its weights.</summary>
    [Fact]
    public void The_certificate_says_just_where_the_literal_weights_are_convex()
    {
        foreach (var (tableau, method) in Twelfths.Zip(Compiled))
        {
            int q = tableau.B.Length;
            bool Convex(int k) =>
                Step(tableau, k, new double[q], (stage, _) => [.. Enumerable.Range(0, q).Select(j => j == stage ? 1.0 : 0)]) is var w
                && w.Min() > -1e-15 / k
                && w.Sum() <= 1;
            if (method.Certificate.FeasibleFrom is { } from)
            {
                Assert.True(
                    Enumerable.Range(from, 100).Append(100_000).All(Convex) && (from == 1 || !Convex(from - 1)),
                    Describe(tableau, from)
                );
            }
            else
            {
                Assert.False(Convex(1000) && Convex(100_000), Describe(tableau, null));
            }
        }

        Assert.Contains(Compiled, method => method.Certificate.FeasibleFrom is null);
        Assert.Contains(Compiled, method => method.Certificate.FeasibleFrom > 1);
    }

    private static double[] Step((int[][] A, int[] B) tableau, int k, double[] x, Func<int, double[], double[]> oracle)
    {
        List<double[]> xi = [];
        double[] Along(int[] row) => [.. x.Select((entry, d) => entry + row.Select((a, j) => a / 12.0 * xi[j][d]).Sum())];
        foreach (int[] row in tableau.A)
        {
            double[] point = Along(row);
            xi.Add([.. oracle(xi.Count, point).Zip(point, (s, entry) => 2 / (2 + k + row.Sum() / 12.0) * (s - entry))]);
        }

        return Along(tableau.B);
    }

    private static string FileOf((int[][] A, int[] B) tableau) =>
        $"{{\"allowInfeasible\": true, \"A\": [{string.Join(',', tableau.A.Select(Json))}], \"b\": {Json(tableau.B)}}}";

    private static string Describe((int[][] A, int[] B) tableau, int? from) =>
        $"A = {string.Join(',', tableau.A.Select(Json))}, b = {Json(tableau.B)}, certified from {from}";

    private static string Json(int[] row) => $"[{string.Join(',', row.Select(entry => FormattableString.Invariant($"\"{entry}/12\"")))}]";

    private static (int[][], int[])[] Draw()
    {
        var sequence = new PCG(7, 7);
        int[] Entries(int count, int low, int high) =>
            Gen.Frequency((1, Gen.Const(0)), (3, Gen.Int.Uniform.Select(i => low + (int)((uint)i % (high - low + 1)))))
                .Array[count]
                .Generate(sequence, null, out _);
        return
        [
            .. Enumerable
                .Range(0, 150)
                .Select(i =>
                {
                    int[] b = Entries(i % 6, -1, 4);
                    return (
                        Enumerable.Range(0, b.Length + 1).Select(length => Entries(length, -5, 12)).ToArray(),
                        (int[])[.. b, 12 - b.Sum()]
                    );
                }),
        ];
    }

    private sealed class NeverDone : IRegion
    {
        public void Minimize(ReadOnlySpan<double> gradient, Atom atom)
        {
            new L1Ball(1).Minimize(gradient, atom);
            atom.Slack = 1000;
        }
    }
}
