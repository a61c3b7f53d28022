namespace RkFw.Tests;

public class StepRuleTests
{
    public static TheoryData<string> Scheduled =>
        ["vanilla", "averaged", "lookahead", "rk4", "heun2", "averagedgradient", "momentum", "nesterov"];

    [Theory]
    [MemberData(nameof(Scheduled))]
    [InlineData("away")]
    [InlineData("pairwise")]
    [InlineData("blended")]
    public void Every_rule_descends_at_every_step_on_every_iterate(string name)
    {
        var (squares, logistic) = (Sensing(30, 10, false).Model, Sensing(60, 10, true).Model);
        foreach (var objective in new IObjective[] { squares, logistic, Opaque(logistic) })
        {
            double best = FrankWolfe.Minimize(objective, new L1Ball(0.5), new() { Tolerance = 1e-10 }).Value;
            foreach (var rule in new[] { StepRule.LineSearch, StepRule.Backtracking, StepRule.ShortStep(objective == squares ? 100 : 0.6) })
            {
                var trace = FrankWolfe
                    .Minimize(
                        objective,
                        new L1Ball(0.5),
                        Named(name),
                        new()
                        {
                            StepRule = rule,
                            MaxIterations = 300,
                            RecordTrace = true,
                        }
                    )
                    .Trace;
                Assert.All(trace.Zip(trace.Skip(1)), pair => Assert.True(pair.Second.Value <= pair.First.Value + 1e-12));
                Assert.True(trace[^1].Value - best <= 0.05 * (trace[0].Value - best));
            }
        }
    }

    [Fact]
    public void Line_search_and_short_step_land_where_their_formulas_say()
    {
        var model = new LeastSquares(Identity(2), [2, 1]);
        var exact = Steps(1) with { StepRule = StepRule.LineSearch };
        AssertClose([2, 0], FrankWolfe.Minimize(model, new L1Ball(8), new Vanilla(), exact).X, 1e-15);
        AssertClose([2, 0], FrankWolfe.Minimize(Opaque(model), new L1Ball(8), new Vanilla(), exact).X, 1e-15);
        AssertClose(
            [0.5, 0],
            FrankWolfe.Minimize(model, new L1Ball(8), new Vanilla(), Steps(1) with { StepRule = StepRule.ShortStep(4) }).X,
            1e-15
        );

        // Three of four rows are positive, so the best score is log 3. The line search takes no gradient of its own.
        var solution = FrankWolfe.Minimize(new Logistic(Layout(0, [1, 1, 1, 1], 4), [1, 1, 1, -1]), new L1Ball(50), new Vanilla(), exact);
        Assert.Equal(Math.Log(3), solution.X[0], 1e-4);
        Assert.Equal(2, solution.GradientCalls);
    }

    [Theory]
    [MemberData(nameof(Scheduled))]
    public void A_zero_step_never_repeats(string name)
    {
        var options = new SolveOptions
        {
            StepRule = StepRule.LineSearch,
            Tolerance = 1e-3,
            MaxIterations = 100_000,
        };
        Assert.Equal(Status.Converged, FrankWolfe.Minimize(P, new L1Ball(2), Named(name), options).Status);
        var path = PathOf(P, new L1Ball(2), Named(name), options);
        Assert.All(path.Zip(path.Skip(1)), pair => Assert.NotEqual(pair.First, pair.Second));
    }

    [Theory]
    [InlineData("vanilla")]
    [InlineData("averaged")]
    [InlineData("away")]
    [InlineData("pairwise")]
    [InlineData("blended")]
    [InlineData("corrective")]
    public void A_search_never_evaluates_outside_the_simplex(string name)
    {
        var objective = new Objective(3, (x, gradient) =>
        {
            Assert.All(x.ToArray(), entry => Assert.True(entry >= 0));
            for (int i = 0; i < 3; i++)
                gradient[i] = 1.5 * Math.Sqrt(x[i]) + (i == 0 ? 10 : 0);
            return x.ToArray().Sum(entry => Math.Pow(entry, 1.5)) + 10 * x[0];
        });
        var solution = FrankWolfe.Minimize(
            objective,
            new Simplex(),
            Named(name),
            new() { Start = [1.0 / 3, 1.0 / 3, 1.0 / 3], StepRule = StepRule.LineSearch }
        );
        AssertClose([0, 0.5, 0.5], solution.X, 1e-3);
    }

    [Theory]
    [InlineData("away")]
    [InlineData("corrective")]
    public void A_search_backs_off_from_a_barrier(string name)
    {
        var barrier = new Objective(2, (x, gradient) =>
        {
            (gradient[0], gradient[1]) = (-1 / x[0], -3 / x[1]);
            return -Math.Log(x[0]) - 3 * Math.Log(x[1]);
        });
        AssertClose([0.25, 0.75], FrankWolfe.Minimize(barrier, new Simplex(), Named(name), new() { Start = [0.9, 0.1] }).X, 1e-5);
    }

    [Fact]
    public void A_rule_that_a_method_cannot_follow_is_refused()
    {
        Assert.Contains(
            "cannot follow a schedule",
            Assert
                .Throws<ArgumentException>(() => FrankWolfe.Minimize(P, new L1Ball(2), new Away(), new() { StepRule = StepRule.Schedule }))
                .Message
        );
        Assert.Throws<ArgumentException>(() =>
            FrankWolfe.Minimize(P, new L1Ball(2), new Corrective(), new() { StepRule = StepRule.Backtracking })
        );
    }

    [Fact]
    public void With_no_method_given_the_rule_is_still_honoured()
    {
        AssertClose([1.5, 0.5], FrankWolfe.Minimize(P, new L1Ball(2), new() { StepRule = StepRule.Backtracking }).X, 1e-4);
        Assert.Equal(
            FrankWolfe.Minimize(P, new L1Ball(2), new Averaged(), Steps(5) with { StepConstant = 3 }).X,
            FrankWolfe.Minimize(P, new L1Ball(2), Steps(5) with { StepConstant = 3 }).X
        );
    }
}
