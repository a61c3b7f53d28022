using RkFw.Schemes;
using static RkFw.Vectors;

namespace RkFw.Tests;

public class NonConvexTests
{
    private static readonly Method[] Methods =
    [
        new Corrective(),
        new Corrective(),
        new Vanilla(),
        new Averaged(),
        new Lookahead(),
        new Away(),
        new Pairwise(),
        new Blended(),
        new Multistep<Rk4>(),
        new Recurrence<Cascade>(),
    ];

    [Theory]
    [MemberData(nameof(RegionCase.Names), MemberType = typeof(RegionCase))]
    public void A_solve_never_rises_is_never_converged_and_has_a_true_gap(string name)
    {
        var (region, n, least, excess) = RegionCase.All[name];
        var random = new Random(n);
        for (int trial = 0; trial < 3 * Methods.Length; trial++)
        {
            double[] q = Entries(random, n, symmetric: true),
                c = [.. Enumerable.Range(0, n).Select(_ => random.NextDouble() - 0.5)],
                gradient = new double[n];
            IObjective f = new Quadratic(Square(q), c);
            f = trial < Methods.Length ? f : Rippled(f, frequency: trial / Methods.Length * 3);
            var method = Methods[trial % Methods.Length];
            var solution = FrankWolfe.Minimize(
                f,
                region,
                method,
                new()
                {
                    NonConvex = true,
                    RecordTrace = true,
                    MaxIterations = 200,
                }
            );

            string place = $"trial {trial}, {solution.Route}: {solution.Status} at gap {solution.Gap}";
            Assert.True(
                solution.Status == Status.Stationary
                    || (method is not Corrective && solution.Status is Status.IterationLimit or Status.Stalled),
                place
            );
            Assert.All(solution.Trace.Zip(solution.Trace.Skip(1)), pair =>
                Assert.True(pair.Second.Value <= pair.First.Value + 1e-12 * (1 + Math.Abs(pair.First.Value)), place)
            );
            Assert.Equal(f.Evaluate(solution.X, gradient), solution.Value, 1e-10);
            Assert.True(Dot(gradient, solution.X) - least(gradient) <= solution.Gap + 1e-10, place);
            Assert.True(excess(solution.X) <= 1e-9, place);
        }
    }

    [Fact]
    public void An_open_set_and_a_schedule_are_refused()
    {
        var f = new Quadratic(Square([-1]), [0]);
        Assert.Throws<ArgumentException>(() =>
            FrankWolfe.Minimize(f, new Box([0], [double.PositiveInfinity]), new SolveOptions { NonConvex = true })
        );
        Assert.Throws<ArgumentException>(() =>
            FrankWolfe.Minimize(f, new Simplex(), new SolveOptions { NonConvex = true, StepRule = StepRule.Schedule })
        );
    }

    [Fact]
    public void Gromov_Wasserstein_is_the_fourfold_sum_and_ends_stationary()
    {
        var random = new Random(2);
        HashSet<string> routes = [];
        for (int trial = 0; trial < 120; trial++)
        {
            int m = random.Next(1, 13),
                n = random.Next(1, 13);
            double[] a = Entries(random, m, trial % 2 == 0),
                b = Entries(random, n, trial % 4 < 2),
                costs = [.. Enumerable.Range(0, m * n).Select(_ => random.NextDouble())];
            double[] p = [.. Enumerable.Range(0, m).Select(i => i == 3 ? 0 : 1 + random.NextDouble())],
                q = [.. Enumerable.Repeat(p.Sum() / n, n)];
            double alpha = trial % 3 == 0 ? 1 : 0.7;
            var f =
                alpha == 1
                    ? new GromovWasserstein(Square(a), Square(b), p, q)
                    : new(Square(a), Square(b), p, q, DenseMatrix.FromRowMajor(costs, m, n), alpha);
            var plans = new TransportPolytope(p, q);
            var corner = new Atom(m * n);
            plans.Minimize(costs, corner);
            var solution = FrankWolfe.Minimize(
                f,
                plans,
                new SolveOptions { Start = trial % 5 == 0 ? corner.ToArray() : null, RecordTrace = true }
            );

            double[] plan = solution.X;
            double Term(int e, int other) => Math.Pow(a[e / n * m + other / n] - b[e % n * n + other % n], 2) * plan[e] * plan[other];
            double expected =
                (1 - alpha) * Dot(costs, plan) + alpha * plan.Index().Sum(e => plan.Index().Sum(other => Term(e.Index, other.Index)));
            Assert.Equal(Status.Stationary, solution.Status);
            Assert.Equal(expected, solution.Value, 1e-11 * (1 + expected));
            Assert.All(solution.Trace.Zip(solution.Trace.Skip(1)), pair => Assert.True(pair.Second.Value <= pair.First.Value + 1e-11));
            routes.Add(solution.Route);
        }

        Assert.Contains("vertex steps, then pairwise steps", routes);
    }

    [Fact]
    public void A_cloud_is_aligned_with_its_own_shuffle()
    {
        var random = new Random(3);
        double[] points = [.. Enumerable.Range(0, 60).Select(_ => Math.Exp(3 * random.NextDouble()))],
            shuffled = [.. points],
            masses = [.. points.Select(_ => 1.0 / 60)];
        random.Shuffle(shuffled);
        DenseMatrix Distances(double[] line) => Square([.. line.SelectMany(a => line.Select(b => Math.Abs(a - b)))]);
        var solution = FrankWolfe.Minimize(
            new GromovWasserstein(Distances(points), Distances(shuffled), masses, masses),
            new TransportPolytope(masses, masses)
        );
        Assert.All(points.Index(), point =>
            Assert.Equal(1.0 / 60, solution.X[point.Index * 60 + Array.IndexOf(shuffled, point.Item)], 1e-15)
        );
    }

    internal static DenseMatrix Square(double[] entries) =>
        DenseMatrix.FromRowMajor(entries, (int)Math.Sqrt(entries.Length), (int)Math.Sqrt(entries.Length));

    internal static double[] Entries(Random random, int n, bool symmetric)
    {
        double[] entries = [.. Enumerable.Range(0, n * n).Select(_ => random.NextDouble() - 0.5)];
        return symmetric ? [.. entries.Select((entry, e) => entry + entries[e % n * n + e / n])] : entries;
    }

    private static Objective Rippled(IObjective f, double frequency) => new(f.Dimension, (x, gradient) =>
        {
            double value = f.Evaluate(x, gradient);
            for (int j = 0; j < x.Length; j++)
            {
                value += Math.Sin(frequency * x[j] + j);
                gradient[j] += frequency * Math.Cos(frequency * x[j] + j);
            }

            return value;
        });
}
