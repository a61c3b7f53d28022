using OwnParts;
using RkFw.Schemes;

namespace RkFw.Tests;

public class StudyTests
{
    private static readonly Objective Falling = new(1, (x, gradient) => (gradient[0] = -1) * x[0]);
    private static readonly Box Unit = new([0], [1]);

    [Fact]
    public void A_small_time_step_starts_the_clock_at_1()
    {
        // The flow is 1 − ((c + 1)/(c + t))², and t ends at 5.
        var solution = FrankWolfe.Minimize(
            Falling,
            Unit,
            new Multistep<Ralston2>(),
            new()
            {
                TimeStep = 0.001,
                MaxIterations = 4000,
                Tolerance = 0,
            }
        );
        Assert.Equal(40.0 / 49, solution.X[0], 1e-6);
    }

    [Fact]
    public void The_distance_from_the_flow_is_the_closed_forms_and_shows_the_order()
    {
        double[] distances = Convergence.DistanceFromFlow(Falling, Unit, new Vanilla(), steps: 5);
        Assert.All(distances.Index(), step =>
            Assert.Equal(9 / Math.Pow(step.Index + 4, 2) - 2.0 / (step.Index + 2) / (step.Index + 3), step.Item, 5e-4)
        );

        double Error(double timeStep) =>
            Convergence.DistanceFromFlow(Falling, Unit, new Multistep<Rk4>(), (int)(2 / timeStep), timeStep)[^1];
        Assert.Equal(4, Math.Log2(Error(0.25) / Error(0.125)), 0.2);
        Assert.Throws<ArgumentException>(() => Convergence.DistanceFromFlow(Falling, Unit, new Away(), 1));
    }

    [Fact]
    public void A_comparison_gives_each_method_equally_many_gradients()
    {
        var f = RandomSquares(new(1), 30, 12);
        var ball = new L1Ball(0.5);
        (string, Method)[] methods =
        [
            ("=a,b", new Vanilla()),
            ("rk4", new Multistep<Rk4>()),
            ("ralston", new Multistep<Ralston2>()),
            ("momentum", new Momentum()),
            ("away", new Away()),
        ];
        var comparison = Comparison.Run(f, ball, methods, gradientCalls: 2000);
        Assert.Equal([2000, 1997, 1999, 1999], comparison.Rows.Take(4).Select(row => row.Solution.GradientCalls));
        Assert.Equal([1, 1, 2, 1, null], comparison.Rows.Select(row => row.FirstIndex));

        List<double[]> path = [];
        var alone = FrankWolfe.Minimize(
            f,
            ball,
            new Vanilla(),
            new()
            {
                MaxIterations = 1999,
                Tolerance = 0,
                Callback = progress =>
                {
                    path.Add(progress.X.ToArray());
                    return true;
                },
            }
        );
        var vanilla = comparison.Rows[0];
        Assert.Equal(alone.X, vanilla.Solution.X);
        Assert.Equal((Status.IterationLimit, Convergence.ZigZagEnergy(path, 5)), (vanilla.Solution.Status, vanilla.ZigZagEnergy));
        Assert.Equal(-1, vanilla.GapSlope.Value, 0.15);
        Assert.Equal(-2, vanilla.ValueSlope.Value, 0.15);

        var csv = new StringWriter();
        comparison.WriteCsv(csv);
        Assert.StartsWith("\"'=a,b\",IterationLimit,1,1999,2000,", csv.ToString().Split('\n')[1]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    public void A_gradient_check_copes_with_floats(float constant)
    {
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            double[] at = trial == 0 ? [0.3, 0.7] : [0.1 + random.NextDouble(), 0.1 + random.NextDouble()];
            bool Passes(float sign) =>
                GradientCheck
                    .At(new Objective(2, (x, gradient) =>
                        {
                            var (a, b) = ((float)x[0], (float)x[1]);
                            (gradient[0], gradient[1]) = (2 * a, sign * 2 * b);
                            return constant + a * a + b * b;
                        }), at)
                    .Passed;
            Assert.Equal((true, false), (Passes(1), Passes(-1)));
        }
    }

    [Fact]
    public void A_tableau_with_no_first_index_is_started_and_checked_as_a_generated_one()
    {
        var unknown = new Certificate
        {
            Name = "mine",
            Description = "",
            Stages = 2,
            Order = 2,
            StepConstant = 2,
            FeasibleFrom = null,
            PaperCondition = false,
            StagesInside = false,
            Z1 = [],
            Tolerance = 0,
        };
        var ralston = Multistep.FromTableau(
            unknown,
            [
                [],
                [2.0 / 3],
            ],
            [0.25, 0.75],
            [0, 2.0 / 3]
        );
        Assert.Equal(Ralston2.Certificate.FeasibleFrom, ralston.Certificate.FeasibleFrom);
        Assert.Contains(
            "could leave",
            Assert.Throws<ArgumentException>(() => FrankWolfe.Minimize(Falling, Unit, ralston, new() { FirstIndex = 1 })).Message
        );
        Assert.Null(
            Multistep
                .FromTableau(
                    unknown,
                    [
                        [],
                        [0.5],
                    ],
                    [0, 1],
                    [0, 0.5]
                )
                .Certificate.FeasibleFrom
        );
    }

    [Fact]
    public void An_objective_that_cannot_be_negative_converges_at_0()
    {
        static double Squared(ReadOnlySpan<double> x, Span<double> gradient)
        {
            double sum = 0;
            for (int j = 0; j < 3; j++)
            {
                gradient[j + 3] = -(gradient[j] = x[j] - x[j + 3]);
                sum += gradient[j] * gradient[j] / 2;
            }

            return sum;
        }

        var distance = new Objective(6, Squared) { IsNonNegative = true };
        var both = new ProductRegion((new LpBall(3, 0.6), 3), (new Simplex(), 3));
        var first = FrankWolfe.Minimize(distance, both);
        Assert.All([first, FrankWolfe.Minimize(distance, both, new SolveOptions { Start = first.X })], solution =>
        {
            Assert.Equal(Status.Converged, solution.Status);
            Assert.InRange(solution.Gap, 0, solution.Value);
            Assert.InRange(solution.Value, 0, 1e-12);
        });
        Assert.Throws<ArgumentException>(() => FrankWolfe.Minimize(new Objective(1, Falling.Evaluate) { IsNonNegative = true }, Unit));
    }

    [Theory]
    [MemberData(nameof(RegionCase.Names), MemberType = typeof(RegionCase))]
    public void An_own_away_step_matches_the_built_in_one(string name)
    {
        var (region, n, _, _) = RegionCase.All[name];
        var f = RandomSquares(new(n), 2 * n, n);
        var options = new SolveOptions { MaxIterations = 100, Lazy = n % 2 == 0 };
        var (own, builtIn) = (FrankWolfe.Minimize(f, region, new OwnAway(), options), FrankWolfe.Minimize(f, region, new Away(), options));
        Assert.Equal(builtIn.X, own.X);
        Assert.Equal(builtIn.Atoms.Count, own.Atoms.Count);
    }

    [Fact]
    public void An_own_method_reads_x_and_k_and_a_gradient_elsewhere()
    {
        var f = RandomSquares(new(2), 9, 5);
        var solution = FrankWolfe.Minimize(f, new L1Ball(0.3), new Extragradient(f), new() { MaxIterations = 20, Tolerance = 0 });
        Assert.Equal((20, 41), (solution.Iterations, solution.GradientCalls));
    }

    private static LeastSquares RandomSquares(Random random, int rows, int columns)
    {
        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];
        return new(DenseMatrix.FromRowMajor(Draw(rows * columns), rows, columns), Draw(rows));
    }

    private sealed class Extragradient(IObjective f) : CustomMethod
    {
        protected override Action Begin(MethodRun run)
        {
            int k = 0;
            return () =>
            {
                var ahead = run.CopyX();
                ahead.MoveTowards(run.Vertex, run.Gamma());
                double[] vertex = new double[f.Dimension],
                    expected = new double[f.Dimension];
                int axis = Vectors.IndexOfMaxMagnitude(run.Gradient);
                vertex[axis] = -0.3 * Math.Sign(run.Gradient[axis]);
                f.Evaluate([.. run.X.ToArray().Zip(vertex, (x, s) => double.Lerp(x, s, run.Gamma()))], expected);

                double[] gradient = [.. run.GradientAt(ahead)];
                AssertClose(expected, gradient, 1e-12);
                Assert.Equal(++k, run.Index);
                Assert.Throws<InvalidOperationException>(() => run.TryStepAway());
                run.StepTowards(run.Oracle(gradient), run.Gamma());
            };
        }
    }
}
