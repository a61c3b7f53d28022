namespace RkFw.Tests;

/// <summary>The certificates of penalties, limits, groups and open boxes, for every loss, on data of any scale that may be separable.</summary>
public class FormTests
{
    private static readonly int Cases = CasesOr(150);

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    public void A_penalty_and_its_ball_certify_each_other(bool hasGroups, bool hasLimits) =>
        ForMostModels(
            (random, problem, model) =>
            {
                int n = model.Dimension;
                int[] groups = [.. Enumerable.Range(0, n).Select(j => hasGroups ? random.Next(3) : j)],
                    labels = [.. groups.Distinct().Order()];
                double[] weights = [.. labels.Select(_ => random.Next(2) == 0 ? 1 : Math.Exp(random.Gaussian()))];
                var (lower, upper) = Limits(random, problem, n, hasLimits);
                double Norm(double[] x) =>
                    Dot(weights, labels.Select(label => Math.Sqrt(x.Where((_, j) => groups[j] == label).Sum(entry => entry * entry))));
                IRegion Ball(double radius) =>
                    hasGroups ? new GroupNormBall(groups, radius, weights)
                    : hasLimits ? new L1Ball(radius, lower, upper, weights)
                    : new L1Ball(radius, weights);
                IRegion Penalty(double lambda) =>
                    hasGroups ? new GroupPenalty(groups, lambda, weights)
                    : hasLimits ? new L1Penalty(lambda, lower, upper, weights)
                    : new L1Penalty(lambda, weights);

                double[] nearest = [.. lower.Zip(upper, (low, high) => Math.Clamp(0, low, high))],
                    gradient = new double[n];
                model.Evaluate(new double[n], gradient);
                double lambda = Math.Max(gradient.Max(Math.Abs), 1e-9) * Math.Pow(10, 0.3 - 5 * random.NextDouble());
                var penalised = FrankWolfe.Minimize(model, Penalty(lambda));
                double radius = Norm(penalised.X),
                    least = Norm(nearest);
                Solution[] balls =
                [
                    FrankWolfe.Minimize(model, Ball(radius)),
                    .. FrankWolfe.Path(model, Ball, [least + (radius - least) / 3, radius, 2 * radius]),
                ];

                var own = Check(problem, penalised, lambda * radius, lower, upper);
                Assert.True(double.IsPositiveInfinity(penalised.Reach));
                Assert.Equal(radius, penalised.Radius.Value, 1e-12 * radius);
                foreach (var ball in balls)
                {
                    var (loss, rounding) = Check(problem, ball, 0, lower, upper);
                    rounding += own.Rounding + 1e-12 * penalised.Value;
                    Assert.True(Norm(ball.X) <= ball.Radius * (1 + 1e-9), $"OUTSIDE. {problem}");
                    Assert.True(
                        loss + lambda * Norm(ball.X) >= penalised.Value - penalised.Gap - rounding,
                        $"FALSE GAP of the penalty. {problem}"
                    );
                    Assert.True(ball.Radius < radius || own.Loss >= ball.Value - ball.Gap - rounding, $"FALSE GAP of the ball. {problem}");
                }
            }
        );

    [Fact]
    public void No_point_of_a_finite_box_within_reach_is_below_an_open_boxs_certificate() =>
        ForMostModels(
            (random, problem, model) =>
            {
                var (lower, upper) = Limits(random, problem, model.Dimension, hasLimits: random.Next(4) > 0);
                var open = FrankWolfe.Minimize(model, new Box(lower, upper));
                var own = Check(problem, open, 0, lower, upper);
                double size = open.X.Max(Math.Abs),
                    reach = Math.Min(open.Reach, 10 * (size + problem.UsualRadius));
                Assert.True(open.Reach >= 998 * size);

                var closed = new Box(
                    [.. lower.Zip(open.X, (low, x) => Math.Max(low, x - reach))],
                    [.. upper.Zip(open.X, (high, x) => Math.Min(high, x + reach))]
                );
                var (loss, rounding) = problem.LossOf(FrankWolfe.Minimize(model, closed).Coefficients);
                Assert.True(loss >= open.Value - open.Gap - rounding - own.Rounding, $"FALSE GAP. {problem}");
            }
        );

    /// <summary>A problem whose free columns separate the classes is refused, and few are.</summary>
    private static void ForMostModels(Action<Random, SeparableProblem, LinearModel> check)
    {
        int ran = 0;
        ForAll(Cases, random =>
        {
            var problem = new SeparableProblem(random, everyLoss: true);
            LinearModel model = null;
            if (Record.Exception(() => model = problem.Model()) is { } refusal)
            {
                Assert.Matches("separate|collinear", Assert.IsType<ArgumentException>(refusal).Message);
                return;
            }

            check(random, problem, model);
            Interlocked.Increment(ref ran);
        });
        Assert.InRange(ran, 0.8 * Cases, Cases);
    }

    /// <summary>Signs, caps on one side or both, and now and then a limit that keeps an entry from 0 or fixes it.</summary>
    private static (double[] Lower, double[] Upper) Limits(Random random, SeparableProblem problem, int n, bool hasLimits)
    {
        const double Open = double.PositiveInfinity;
        (double, double) Draw()
        {
            double cap = problem.UsualRadius * Math.Pow(10, -3 * random.NextDouble()),
                small = problem.SmallWeight * random.NextDouble();
            return random.Next(hasLimits ? 9 : 1) switch
            {
                1 => (0, Open),
                2 => (-Open, 0),
                3 => (-cap, cap),
                4 => (0, cap),
                5 => (-cap, Open),
                6 => (small, Open),
                7 => (-small, -small),
                _ => (-Open, Open),
            };
        }

        var pairs = Enumerable.Range(0, n).Select(_ => Draw()).ToList();
        return ([.. pairs.Select(pair => pair.Item1)], [.. pairs.Select(pair => pair.Item2)]);
    }

    private static (double Loss, double Rounding) Check(
        SeparableProblem problem,
        Solution solution,
        double penalty,
        double[] lower,
        double[] upper
    )
    {
        string what =
            $"{problem}, {solution.Region.GetType().Name}: {solution.Status} after {solution.Iterations} at {solution.Value} with gap {solution.Gap}";
        var (loss, rounding) = problem.LossOf(solution.Coefficients);
        Assert.True(
            Math.Abs(loss + penalty - solution.Value) <= rounding + 1e-12 * penalty,
            $"UNTRUE VALUE. {what}, but the loss is {loss}"
        );
        Assert.True(
            solution.X.Index().All(entry => entry.Item >= lower[entry.Index] && entry.Item <= upper[entry.Index]),
            $"OUTSIDE. {what}"
        );
        Assert.True(solution.Status == Status.Converged, what);
        return (loss, rounding);
    }
}
