using MathNet.Numerics.LinearAlgebra;

namespace RkFw.Tests;

/// <summary>Objectives that are not finite at the vertices, and some that are not convex.</summary>
public class DomainTests
{
    public static TheoryData<string> WithLineSearch =>
        ["corrective", "away", "pairwise", "blended", "vanilla", "averaged", "lookahead", "nesterov", "momentum", "rk4"];

    [Fact]
    public void Entropy_is_solved_in_few_gradients()
    {
        var solution = FrankWolfe.Minimize(Entropy(20, 1), new Simplex(), new() { Start = [.. Enumerable.Repeat(0.05, 20)] });
        Assert.Equal(Status.Converged, solution.Status);
        Assert.Equal(0.632121, solution.X[0], 1e-6);
        Assert.InRange(solution.GradientCalls, 1, 2000);
    }

    /// <summary>The least of Σ x log x + c·x on the simplex is −log Σ exp(−c).</summary>
    [Theory]
    [MemberData(nameof(WithLineSearch))]
    public void Entropy_is_solved_from_the_default_start(string name)
    {
        foreach (var region in new IRegion[] { new Simplex(), new OracleOnly(new Simplex()), new CappedSimplex(0.9) })
        {
            var solution = FrankWolfe.Minimize(Entropy(8, 0.4), region, Named(name), new() { StepRule = StepRule.LineSearch });
            Assert.Equal(Status.Converged, solution.Status);
            Assert.Equal(-Math.Log(Enumerable.Range(0, 8).Sum(j => Math.Exp(-0.4 * j))), solution.Value, 1e-5);
        }
    }

    /// <summary>By Kiefer and Wolfowitz's theorem, a design is optimal just when no point's leverage exceeds the dimension.</summary>
    [Theory]
    [InlineData("corrective", 200)]
    [InlineData("away", 30)]
    [InlineData("pairwise", 30)]
    [InlineData("blended", 30)]
    public void A_log_determinant_is_solved_from_the_default_start(string name, int count) => ForAll(5, random =>
        {
            var points = CreateMatrix.Dense(count, 4, random.Gaussians(4 * count));
            var design = new Objective(count, (x, gradient) =>
            {
                var information = points.Transpose() * CreateMatrix.Diagonal(x.ToArray()) * points;
                (-(points * information.Inverse()).PointwiseMultiply(points).RowSums()).ToArray().CopyTo(gradient);
                return -Math.Log(information.Determinant());
            });
            var solution = FrankWolfe.Minimize(design, new Simplex(), Named(name));
            double[] leverages = new double[count];
            design.Evaluate(solution.X, leverages);
            Assert.Equal(Status.Converged, solution.Status);
            Assert.InRange(-leverages.Min(), 4 - 1e-9, 4 + 1e-4);
        });

    /// <summary>Kelly: where just one horse wins each race, the best stakes are the probabilities, whatever the odds.</summary>
    [Theory]
    [MemberData(nameof(WithLineSearch))]
    public void Log_utility_is_solved_from_the_default_start(string name)
    {
        double[] chances = [0.5, 0.3, 0.15, 0.05];
        var growth = new Objective(4, (x, gradient) =>
        {
            double sum = 0;
            for (int j = 0; j < 4; j++)
            {
                // The gradient is left unwritten, as a careful user's would be.
                if (x[j] <= 0)
                    return double.PositiveInfinity;
                sum -= chances[j] * Math.Log((2 + j) * x[j]);
                gradient[j] = -chances[j] / x[j];
            }

            return sum;
        });
        AssertClose(chances, FrankWolfe.Minimize(growth, new Simplex(), Named(name), new() { StepRule = StepRule.LineSearch }).X, 1e-3);
    }

    [Fact]
    public void A_barrier_finds_its_side_of_a_ball()
    {
        var barrier = new Objective(3, (x, gradient) =>
        {
            (gradient[0], gradient[1], gradient[2]) = (-1 / x[0], -1 / x[1], -1 / x[2]);
            return -Math.Log(x[0]) - Math.Log(x[1]) - Math.Log(x[2]);
        });
        AssertClose([1, 1, 1], FrankWolfe.Minimize(barrier, new LpBall(2, Math.Sqrt(3))).X, 1e-4);
        AssertClose([1, 1, 1], FrankWolfe.Minimize(barrier, new L1Ball(3)).X, 1e-4);
        AssertClose([1, 1, 1], FrankWolfe.Minimize(barrier, new Box([-1, -1, -1], [1, 1, 1])).X, 1e-4);
    }

    [Fact]
    public void With_no_finite_point_the_error_says_to_set_Start() =>
        Assert.Contains(
            "set Start",
            Assert
                .Throws<NotFiniteNumberException>(() => FrankWolfe.Minimize(new Objective(3, (x, _) => Math.Log(x[0] - 2)), new Simplex()))
                .Message
        );

    [Fact]
    public void An_indefinite_quadratic_is_not_converged()
    {
        Assert.Equal(Status.NotConvex, FrankWolfe.Minimize(new Quadratic(Layout(0, [1, 1.2, 1.2, 0.5], 2)), new Simplex()).Status);
        ForAll(30, random =>
        {
            int n = random.Next(3, 60);
            var b = CreateMatrix.Dense(n, n, random.Gaussians(n * n));
            var q = b.TransposeThisAndMultiply(b) / n - 0.3 * CreateMatrix.DenseIdentity<double>(n);
            var box = new Box([.. Enumerable.Repeat(-1.0, n)], [.. Enumerable.Repeat(1.0, n)]);
            bool isConvex = q.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real) > 0;
            Assert.Equal(
                isConvex ? Status.Converged : Status.NotConvex,
                FrankWolfe.Minimize(new Quadratic(Layout(0, q.ToColumnMajorArray(), n)), box).Status
            );
        });
    }

    [Theory]
    [InlineData(new[] { 1, 1 + 1e-12, 1 + 1e-12, 1 })]
    [InlineData(new[] { 0.0, -1, -1, 0 })]
    [InlineData(new[] { 1.0, -3, -3, 2 })]
    public void A_quadratic_that_is_convex_on_the_region_up_to_rounding_converges(double[] q) =>
        Assert.Equal(Status.Converged, FrankWolfe.Minimize(new Quadratic(Layout(0, q, 2)), new Simplex()).Status);

    [Theory]
    [MemberData(nameof(WithLineSearch))]
    public void A_bump_is_solved_or_called_not_convex(string name)
    {
        var bump = new Objective(1, (x, gradient) =>
        {
            gradient[0] = 2 * x[0] * Math.Exp(-x[0] * x[0]);
            return -Math.Exp(-x[0] * x[0]);
        });
        var solution = FrankWolfe.Minimize(bump, new Box([-50], [50]), Named(name), new() { Start = [-1] });
        Assert.True(solution.Status == Status.NotConvex || Math.Abs(solution.X[0]) < 1e-3, $"{solution.Status} at {solution.X[0]}");
    }

    private static Objective Entropy(int n, double slope) => new(n, (x, gradient) =>
        {
            double sum = 0;
            for (int j = 0; j < n; j++)
            {
                sum += x[j] * (Math.Log(x[j]) + slope * j);
                gradient[j] = Math.Log(x[j]) + 1 + slope * j;
            }

            return sum;
        });
}
