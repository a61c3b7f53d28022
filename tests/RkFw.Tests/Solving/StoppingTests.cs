using System.Globalization;

namespace RkFw.Tests;

/// <summary>Inputs on which a loose rule or a careless sum says Converged far from the optimum.</summary>
public class StoppingTests
{
    private static readonly ModelOptions Intercept = new() { Intercept = true };

    public static double[][] ReadCase(string name, int skip = 0) =>
        [
            .. File.ReadLines(Paths.Case(name))
                .Skip(skip)
                .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()),
        ];

    [Theory]
    [InlineData(4, 1e20, 0)]
    [InlineData(1e300, -1e300, 0)]
    [InlineData(-1.7e308, 1.7e308, 1)]
    [InlineData(1e120, 3, 2)]
    public void A_row_of_weight_0_changes_nothing(double x, double y, int layout)
    {
        var model = new LeastSquares(Layout(layout, [1, 2, 3, x], 4), [7, 9, 11, y], Intercept with { RowWeights = [1, 1, 1, 0] });
        AssertFit(model, new L1Ball(3), 2, 5, 1e-9);
        Assert.Equal(0, FrankWolfe.Minimize(model, new L1Ball(3)).Value, 1e-20);
    }

    [Theory]
    [InlineData(1.7e12, 0)]
    [InlineData(1.7e15, 1)]
    [InlineData(-3e14, 2)]
    public void A_column_with_a_large_offset_keeps_its_digits(double offset, int layout)
    {
        var model = new LeastSquares(
            Layout(layout, [.. Enumerable.Range(0, 5).Select(i => offset + 10 * i)], 5),
            [5, 15, 25, 35, 45],
            Intercept with
            {
                Standardize = true,
            }
        );
        var solution = FrankWolfe.Minimize(model, new L1Ball(100));
        Assert.Equal(1, model.GetCoefficients(solution.X).Weights[0], 1e-12);
        Assert.Equal(0, solution.Value, 1e-20);
        Assert.Empty(model.UnresolvedColumns);
    }

    [Fact]
    public void A_column_that_doubles_cannot_resolve_is_reported() =>
        Assert.Equal(
            [1],
            new LeastSquares(
                Layout(0, [7, 7, 7, 0.3, 0.1 + 0.2, 0.3], 3),
                [1, 2, 3],
                Intercept with
                {
                    Standardize = true,
                }
            ).UnresolvedColumns
        );

    [Fact]
    public void An_outlier_in_the_target_does_not_end_a_Huber_fit() =>
        AssertFit(
            new Huber(Layout(0, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], 10), [7, 9, 11, 13, 999999999, 17, 19, 21, 23, 25], 1, Intercept),
            new L1Ball(3),
            1.993243,
            5.148649,
            1e-6
        );

    [Fact]
    public void An_outlier_in_a_column_does_not_stall_a_logistic_fit() =>
        AssertFit(
            new Logistic(Layout(0, [1, 2, 3, 4, 5, 6, 7, 8, 999999999], 9), [0, 0, 0, 1, 0, 1, 1, 1, 1], Intercept),
            new L1Ball(5),
            1.282293,
            -4.5 * 1.282293,
            1e-5
        );

    [Fact]
    public void A_huge_first_column_does_not_end_a_fit_on_the_capped_simplex()
    {
        var model = new LeastSquares(
            DenseMatrix.FromRows([
                [1e4, 1, 2, 3],
                [1e4, 3, 1, 2],
                [1e4, 2, 3, 1],
            ]),
            [1.7, 2.2, 2.1]
        );
        AssertClose([0, 0.5, 0.3, 0.2], FrankWolfe.Minimize(model, new CappedSimplex(0.6)).X, 1e-6);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_synthetic_control_does_not_depend_on_the_order_of_its_columns(bool reversed)
    {
        double[][] rows = ReadCase("synth.csv");
        var model = new LeastSquares(
            DenseMatrix.FromRows([.. rows.Select(row => reversed ? [.. row[..^1].Reverse()] : row[..^1])]),
            [.. rows.Select(row => row[^1])]
        );
        Assert.Equal(16872.38, FrankWolfe.Minimize(model, new Simplex()).Value, 0.03);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(5, 0)]
    [InlineData(1, 1e12)]
    [InlineData(-5, -1e9)]
    public void A_start_where_f_is_huge_gives_the_same_answer(double start, double constant)
    {
        double[] y = [2, 3, 4, 7, 11, 18];
        var growth = new Objective(2, (x, gradient) =>
        {
            double sum = constant;
            for (int i = 0; i < 6; i++)
            {
                double score = x[0] + x[1] * 5 * i;
                sum += Math.Exp(score) - y[i] * score;
                gradient[0] += Math.Exp(score) - y[i];
                gradient[1] += 5 * i * (Math.Exp(score) - y[i]);
            }

            return sum;
        });
        var solution = FrankWolfe.Minimize(growth, new Box([-5, -5], [5, 5]), new() { Start = [start, start] });
        Assert.Equal(Status.Converged, solution.Status);
        AssertClose([0.582258, 0.091570], solution.X, 2e-6);
    }

    [Fact]
    public void A_warm_start_from_an_exact_fit_has_converged()
    {
        var model = new LeastSquares(
            DenseMatrix.FromRows([
                [1, 2],
                [3, 1],
                [1, 1],
            ]),
            [0.5, 0.5, 0.3]
        );
        var first = FrankWolfe.Minimize(model, new L1Ball(1));
        Assert.Equal(Status.Converged, FrankWolfe.Minimize(model, new L1Ball(1), new() { WarmStart = first }).Status);
        Assert.Equal(Status.Converged, FrankWolfe.Minimize(model, new L1Ball(1), new() { Start = first.X }).Status);
    }

    [Theory]
    [InlineData("corrective")]
    [InlineData("away")]
    [InlineData("vanilla")]
    public void An_absolute_tolerance_alone_stops_at_the_first_gap_within_it(string name)
    {
        var (model, norm) = Sensing(60, 40, bySign: true);
        var solution = FrankWolfe.Minimize(
            model,
            new L1Ball(norm),
            Named(name),
            new()
            {
                Tolerance = 0,
                AbsoluteTolerance = 1e-3,
                RecordTrace = true,
            }
        );
        Assert.Equal(solution.Iterations, solution.Trace.First(point => point.Gap <= 1e-3).Iteration);
    }

    [Fact]
    public void A_solve_that_met_the_loose_threshold_has_converged_wherever_a_limit_ends_it() => ForAll(30, random =>
        {
            var (model, norm) = Sensing(30, 20, bySign: false, random.Next());
            var options = new SolveOptions
            {
                StepRule = StepRule.LineSearch,
                Tolerance = 0.05,
                RecordTrace = true,
            };
            var trace = FrankWolfe.Minimize(model, new L1Ball(norm), new Vanilla(), options).Trace;
            int first = trace.First(point => point.Gap <= 0.05 * trace[0].Value).Iteration;
            var limited = FrankWolfe.Minimize(
                model,
                new L1Ball(norm),
                new Vanilla(),
                options with
                {
                    MaxIterations = first + random.Next(4),
                }
            );
            Assert.Equal(Status.Converged, limited.Status);
            Assert.InRange(limited.Gap, 0, 0.05 * trace[0].Value);
            Assert.Equal(model.Evaluate(limited.X, new double[20]), limited.Value, 1e-12);
        });

    [Fact]
    public void Cross_validation_passes_the_plateau_of_a_huge_column()
    {
        double[][] rows = ReadCase("bigid.csv", skip: 1);
        var model = new LeastSquares(DenseMatrix.FromRows([.. rows.Select(row => row[..^1])]), [.. rows.Select(row => row[^1])], Intercept);
        Assert.InRange(Math.Sqrt(2 * CrossValidation.Run(model, radius => new L1Ball(radius)).Best.Loss), 0.05, 0.15);
    }

    [Theory]
    [MemberData(nameof(SolverTests.Names), MemberType = typeof(SolverTests))]
    public void The_answer_obeys_simple_bounds_exactly(string name) => ForAll(20, random =>
        {
            double[] lower = random.Gaussians(8),
                upper = [.. lower.Select(bound => bound + random.NextDouble())];
            var model = new LeastSquares(Layout(0, random.Gaussians(80), 10), [.. random.Gaussians(10).Select(y => 9 * y)]);
            double[] x = FrankWolfe.Minimize(model, new Box(lower, upper), Named(name), new() { MaxIterations = 60 }).X;
            Assert.All(x.Index(), entry => Assert.InRange(entry.Item, lower[entry.Index], upper[entry.Index]));
            Assert.All(FrankWolfe.Minimize(model, new CappedSimplex(0.3), Named(name), new() { MaxIterations = 60 }).X, entry =>
                Assert.InRange(entry, 0, 0.3)
            );
        });

    [Fact]
    public void The_check_of_a_start_is_short_can_be_turned_off_and_heeds_the_limits()
    {
        var region = new Counted(new KSparsePolytope(40, 1));
        var model = new LeastSquares(Identity(300), new double[300]);
        var options = Steps(0) with { Start = [.. new Random(1).Gaussians(300).Select(entry => entry / 8)] };
        int Calls(SolveOptions given)
        {
            region.Calls = 0;
            FrankWolfe.Minimize(model, region, given);
            return region.Calls;
        }

        Assert.InRange(Calls(options), 2, 36);
        Assert.Equal(1, Calls(options with { CheckStart = false }));
        Assert.Equal(1, Calls(options with { TimeLimit = TimeSpan.Zero }));

        using var source = new CancellationTokenSource();
        (region.Calls, region.OnCall) = (0, source.Cancel);
        Assert.Throws<OperationCanceledException>(() => FrankWolfe.Minimize(model, region, options, source.Token));
        Assert.InRange(region.Calls, 1, 3);
    }

    private static void AssertFit(LinearModel model, IRegion region, double slope, double intercept, double tolerance)
    {
        var solution = FrankWolfe.Minimize(model, region);
        var fit = model.GetCoefficients(solution.X);
        Assert.Equal(Status.Converged, solution.Status);
        AssertClose([slope, intercept], [fit.Weights[0], fit.Intercept], tolerance);
    }
}
