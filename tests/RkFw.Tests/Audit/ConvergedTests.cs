namespace RkFw.Tests;

/// <summary>For the default method, neither the start nor an idle bound changes the status, and a limit is reported as itself.</summary>
public class ConvergedTests
{
    [Theory]
    [InlineData(1e3)]
    [InlineData(1e12)]
    [InlineData(1e30)]
    public void An_idle_bound_changes_neither_the_answer_nor_the_status(double bound)
    {
        var model = new LeastSquares(
            DenseMatrix.FromRows([
                [7, 4],
                [1, 9],
                [1, 3],
            ]),
            [8, 4, 2]
        );
        foreach (var objective in new IObjective[] { model, Opaque(model) })
        {
            var solution = FrankWolfe.Minimize(objective, new Box([0, 0], [bound, bound]));

            // The normal equations are 51x + 40y = 62 and 40x + 106y = 74.
            Assert.Equal(Status.Converged, solution.Status);
            AssertClose([3612.0 / 3806, 1294.0 / 3806], solution.X, 1e-9);
        }
    }

    [Fact]
    public void Idle_bounds_of_any_size_leave_random_fits_converged_at_the_same_value() => ForAll(200, random =>
        {
            int n = random.Next(2, 12);
            var a = Layout(0, random.Gaussians(3 * n * n), 3 * n);
            double[] y = random.Gaussians(3 * n);
            LinearModel model = random.Next(2) == 0 ? new LeastSquares(a, y) : new Huber(a, y, 0.5, new() { Intercept = true });
            double[] lower = [.. y[..n].Select(_ => -0.1 * random.Next(3))];

            var near = FrankWolfe.Minimize(model, new Box(lower, Vectors.Filled(n, 100)));
            var far = FrankWolfe.Minimize(model, new Box(lower, Vectors.Filled(n, Math.Pow(10, random.Next(6, 25)))));

            Assert.Equal((Status.Converged, Status.Converged), (near.Status, far.Status));
            Assert.Equal(near.Value, far.Value, 2e-6 * near.Value);
        });

    [Fact]
    public void After_a_far_start_a_limit_is_reported_unless_the_answer_is_right() => ForAll(40, random =>
        {
            var (model, _) = Sensing(30, 12, bySign: false, random.Next());
            var noisy = new LeastSquares(model.Features.Matrix, random.Gaussians(30));
            var region = new OracleOnly(new Box(Vectors.Filled(12, -1e6), Vectors.Filled(12, 1e6)));
            double least = FrankWolfe.Minimize(noisy, new L1Ball(100)).Value;
            int steps = random.Next(1, 25);

            var counted = FrankWolfe.Minimize(Opaque(noisy), region, new() { MaxIterations = steps });
            var stopped = FrankWolfe.Minimize(Opaque(noisy), region, new() { Callback = progress => progress.Iteration < steps });

            Assert.All([counted, stopped], solution =>
                Assert.True(solution.Status != Status.Converged || solution.Value <= least * (1 + 2e-6))
            );
            Assert.Contains(counted.Status, new[] { Status.Converged, Status.IterationLimit });
            Assert.Contains(stopped.Status, new[] { Status.Converged, Status.Stopped });
        });

    [Fact]
    public void A_time_limit_that_cuts_a_far_start_short_is_reported()
    {
        var options = new SolveOptions
        {
            Start = [40, 40],
            TimeLimit = TimeSpan.FromMilliseconds(300),
            Callback = progress =>
            {
                // By the second step the gap is far below a millionth of f at the start.
                Thread.Sleep(progress.Iteration == 1 ? 400 : 0);
                return true;
            },
        };
        var steep = new Objective(2, (x, gradient) =>
        {
            (gradient[0], gradient[1]) = (Math.Exp(x[0]) - 2, Math.Exp(x[1]) - 3);
            return Math.Exp(x[0]) + Math.Exp(x[1]) - 2 * x[0] - 3 * x[1];
        });

        var solution = FrankWolfe.Minimize(steep, new OracleOnly(new Box([-50, -50], [50, 50])), options);

        Assert.Equal(Status.TimeLimit, solution.Status);
    }

    /// <summary>No relative tolerance can be met where the least value is 0, so the rounding floor must be recognised.</summary>
    [Fact]
    public void An_own_objective_whose_least_value_is_0_converges() => ForAll(300, random =>
        {
            int n = random.Next(1, 9);
            double size = random.Next(5) == 0 ? 0 : Math.Pow(10, -random.Next(1, 4)) / n;
            double[] centre = [.. random.Gaussians(n).Select(entry => random.Next(3) == 0 ? 0 : size * entry)];
            var a = Layout(0, random.Gaussians(2 * n * n), 2 * n);
            var distance = Opaque(new LeastSquares(a, a.Multiply(centre)));
            IRegion region = random.Next(3) switch
            {
                0 => new L1Ball(1),
                1 => new LpBall(2, 1),
                _ => new LpBall(double.PositiveInfinity, 1),
            };
            var start = new Atom(n);
            region.Minimize(random.Gaussians(n), start);

            var solution = FrankWolfe.Minimize(
                distance,
                random.Next(2) == 0 ? region : new OracleOnly(region),
                new() { Start = start.ToArray() }
            );

            Assert.True(
                solution.Status == Status.Converged,
                $"{region}, {size}: {solution.Status} at {solution.Value} with gap {solution.Gap}"
            );
            AssertClose(centre, solution.X, 1e-7);
        });
}
