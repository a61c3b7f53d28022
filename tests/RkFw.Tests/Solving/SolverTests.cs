namespace RkFw.Tests;

public class SolverTests
{
    public static TheoryData<string> Names => MethodNames;

    [Theory]
    [MemberData(nameof(Names))]
    public void The_start_is_not_written_and_the_answer_repeats_bit_for_bit(string name)
    {
        double[] start = [0.25, -0.5];
        var options = Steps(20) with { Start = start };
        Assert.Equal(
            FrankWolfe.Minimize(P, new L1Ball(2), Named(name), options).X,
            FrankWolfe.Minimize(P, new L1Ball(2), Named(name), options).X
        );
        Assert.Equal([0.25, -0.5], start);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_reported_value_and_gap_belong_to_the_point_reported(string name)
    {
        int calls = 0;
        var solution = FrankWolfe.Minimize(
            P,
            new L1Ball(2),
            Named(name),
            Steps(30) with
            {
                RecordTrace = true,
                Callback = progress =>
                {
                    double[] g = [progress.X[0] - 2, progress.X[1] - 1];
                    Assert.Equal(calls++, progress.Iteration);
                    Assert.Equal(Dot(g, g) / 2, progress.Value, 1e-14);
                    Assert.Equal(Dot(g, progress.X.ToArray()) + 2 * g.Max(Math.Abs), progress.Gap, 1e-14);
                    Assert.True(progress.Value - 0.25 <= progress.Gap + 1e-14);
                    return true;
                },
            }
        );
        Assert.Equal((calls, calls), (solution.Iterations + 1, solution.Trace.Count));
        Assert.Equal(P.Evaluate(solution.X, new double[2]), solution.Value);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Zero_targets_converge_at_zero_with_no_tolerance(string name)
    {
        var solution = FrankWolfe.Minimize(new LeastSquares(Identity(2), [0, 0]), new L1Ball(2), Named(name), new() { Tolerance = 0 });
        Assert.Equal((Status.Converged, 0), (solution.Status, solution.Iterations));
        Assert.Equal([0, 0], solution.X);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void One_column_reaches_its_bound(string name) =>
        Assert.Equal(1, FrankWolfe.Minimize(new LeastSquares(Layout(0, [1, 2], 2), [2, 4]), new L1Ball(1), Named(name)).X[0], 1e-5);

    [Theory]
    [MemberData(nameof(Names))]
    public void Scaling_the_problem_scales_the_answer(string name)
    {
        foreach (double scale in new[] { 1e-8, 1, 1e8 })
        {
            var solution = FrankWolfe.Minimize(
                new LeastSquares(Identity(2), [2 * scale, scale]),
                new L1Ball(2 * scale),
                Named(name),
                new() { Tolerance = 1e-4 }
            );
            Assert.Equal(Status.Converged, solution.Status);
            AssertClose([1.5, 0.5], solution.X.Select(entry => entry / scale), 1e-3);
        }
    }

    [Fact]
    public void One_iteration_gives_a_point_its_gap_and_a_limit()
    {
        var solution = FrankWolfe.Minimize(P, new L1Ball(2), new Vanilla(), new() { MaxIterations = 1 });
        Assert.Equal((Status.IterationLimit, 1), (solution.Status, solution.Iterations));
        AssertClose([4.0 / 3, 0, 10.0 / 9], [.. solution.X, solution.Gap], 1e-15);
    }

    [Fact]
    public void A_callback_or_a_time_limit_stops_with_the_point_reached()
    {
        var stopped = FrankWolfe.Minimize(P, new L1Ball(2), new Vanilla(), new() { Callback = progress => progress.Iteration < 1 });
        Assert.Equal((Status.Stopped, 1, 4.0 / 3), (stopped.Status, stopped.Iterations, stopped.X[0]));
        Assert.Equal(Status.TimeLimit, FrankWolfe.Minimize(P, new L1Ball(2), new() { TimeLimit = TimeSpan.Zero }).Status);
    }

    [Fact]
    public void Cancellation_throws_with_its_token()
    {
        using var source = new CancellationTokenSource();
        var options = Steps(100) with
        {
            Callback = progress =>
            {
                source.Cancel();
                return true;
            },
        };
        Assert.Equal(
            source.Token,
            Assert
                .Throws<OperationCanceledException>(() => FrankWolfe.Minimize(P, new L1Ball(2), new Averaged(), options, source.Token))
                .CancellationToken
        );
    }

    [Theory]
    [InlineData("vanilla", 0, "step 0")]
    [InlineData("vanilla", 3, "step 3")]
    [InlineData("rk4", 6, "step 1")]
    [InlineData("corrective", 1, "step 1")]
    public void A_non_finite_gradient_is_named_with_its_step(string name, int goodCalls, string step)
    {
        var objective = new Objective(2, (x, gradient) =>
        {
            double value = P.Evaluate(x, gradient);
            gradient[0] = goodCalls-- > 0 ? gradient[0] : double.NaN;
            return value;
        });
        Assert.Contains(
            $"non-finite gradient at {step}",
            Assert.Throws<NotFiniteNumberException>(() => FrankWolfe.Minimize(objective, new L1Ball(2), Named(name))).Message
        );
    }

    [Theory]
    [InlineData(0, "corrective")]
    [InlineData(1, "averaged")]
    [InlineData(2, "corrective")]
    public void A_NaN_in_the_matrix_is_named_with_its_place(int layout, string name)
    {
        var matrix = Layout(layout, [1, 2, 3, 4, 5, double.NaN], 3);
        Assert.Contains(
            "row 2, column 1",
            Assert
                .Throws<NotFiniteNumberException>(() =>
                    FrankWolfe.Minimize(new LeastSquares(matrix, [1, 2, 3]), new L1Ball(1), Named(name))
                )
                .Message
        );
        Assert.Contains(
            "row 2, column 1",
            Assert.Throws<ArgumentException>(() => new LeastSquares(matrix, [1, 2, 3], new() { Intercept = true })).Message
        );
    }

    [Fact]
    public void Bad_options_name_themselves()
    {
        Assert.Equal("Tolerance", Assert.Throws<ArgumentOutOfRangeException>(() => new SolveOptions { Tolerance = double.NaN }).ParamName);
        Assert.Equal("MaxIterations", Assert.Throws<ArgumentOutOfRangeException>(() => new SolveOptions { MaxIterations = -1 }).ParamName);
        Assert.Equal("MaxThreads", Assert.Throws<ArgumentOutOfRangeException>(() => new SolveOptions { MaxThreads = 0 }).ParamName);
        Assert.Equal(
            "Start",
            Assert.Throws<ArgumentException>(() => FrankWolfe.Minimize(P, new L1Ball(2), new() { Start = [1] })).ParamName
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void The_bits_depend_neither_on_threads_nor_on_other_solves(int layout)
    {
        var random = new Random(4);
        var model = new LeastSquares(
            Layout(layout, random.Gaussians(1203 * 401), 1203),
            random.Gaussians(1203),
            new() { Intercept = true }
        );
        foreach (var method in new Method[] { new Corrective(), new Averaged() })
        {
            double[] alone = FrankWolfe.Minimize(model, new L1Ball(5), method, new() { MaxThreads = 1, MaxIterations = 40 }).X;
            Assert.Equal(alone, FrankWolfe.Minimize(model, new L1Ball(5), method, new() { MaxIterations = 40 }).X);
            Parallel.For(0, 3, _ => Assert.Equal(alone, FrankWolfe.Minimize(model, new L1Ball(5), method, new() { MaxIterations = 40 }).X));
        }
    }
}
