using System.Numerics;

namespace RkFw.Tests;

public class ScreenThroughCopyTests
{
    /// <summary>Ragged sizes, zeros, and scales at which floats underflow. The exact products are summed one by one.</summary>
    [Fact]
    public void Each_estimate_is_within_its_bound() => ForAll(300, random =>
        {
            int rows = random.Next(32, 300),
                columns = random.Next(1, 14);
            double Scale(int most) => Math.Pow(10, random.Next(3) == 0 ? random.Next(-250, most) : 0);
            double[] Entries(double scale) => [.. random.Gaussians(rows).Select(entry => random.Next(4) == 0 ? 0 : scale * entry)];
            double[][] a =
            [
                .. Enumerable.Range(0, columns).Select(_ => Entries(random.Next(2) == 0 ? Scale(17) : Math.Pow(10, -random.Next(50)))),
            ];
            double[] first = Entries(1),
                second = Entries(Scale(250)),
                product = new double[columns];

            using var copy = new Bfloat16Columns(
                DenseMatrix.FromColumnMajor([.. a.SelectMany(column => column)], rows, columns),
                first,
                product
            );
            for (int j = 0; j < columns; j++)
                Assert.Equal(Dot(a[j], first), product[j], 1e-12 * a[j].Sum(Math.Abs));

            double error = copy.Estimate(second, product);
            for (int j = 0; j < columns; j++)
                Assert.Equal(Dot(a[j], second), product[j], error * copy.Norms[j]);
        });

    /// <summary>Each entry lies just under half-way between two numbers of 16 bits, and r is parallel to the column.</summary>
    [Fact]
    public void The_bound_is_all_but_reached_when_every_entry_rounds_the_same_way()
    {
        int rows = 8 * Vector<float>.Count;
        double[] column = [.. Enumerable.Repeat(1 + 0.999 / 256, rows)],
            product = new double[1];
        using var copy = new Bfloat16Columns(DenseMatrix.FromColumnMajor(column, rows, 1), column, product);

        double bound = copy.Estimate(column, product) * copy.Norms[0];

        Assert.InRange(Dot(column, column) - product[0], 0.97 * bound, bound);
    }

    /// <summary>The gap is worked out again by its definition, from the model's own whole gradient.</summary>
    [Fact]
    public void Each_gap_of_a_single_solve_is_the_true_one() => ForAll(120, random =>
        {
            var problem = new RandomProblem(random, copied: true);
            var model = problem.Model(problem.All);
            double radius = Math.Exp(random.Gaussian());
            double[] weights = random.Next(2) == 0 ? null : [.. random.Gaussians(model.Dimension).Select(entry => Math.Exp(entry / 4))],
                gradient = new double[model.Dimension];
            bool isSigned = weights is not null || random.Next(2) == 0;
            IRegion ball =
                !isSigned ? new NonNegativeL1Ball(radius)
                : weights is null ? new L1Ball(radius)
                : new L1Ball(radius, weights);
            var options = random.Next(3) == 0 ? Steps(random.Next(1, 4)) : new();

            var solution = FrankWolfe.Minimize(model, ball, options);

            model.Evaluate(solution.X, gradient);
            double pull = gradient.Select((slope, j) => (isSigned ? Math.Abs(slope) : -slope) / (weights?[j] ?? 1)).Max(),
                gap = Dot(gradient, solution.X) + radius * Math.Max(0, pull);
            Assert.Equal(Math.Min(gap, solution.Value), solution.Gap, 1e-10 * solution.StartSize);
            Assert.True(solution.Status == Status.Converged || options.MaxIterations < 4, $"{problem}: {solution.Status}");
        });

    /// <summary>A start of one's own, even the origin, makes no copy.</summary>
    [Fact]
    public void A_penalty_gives_the_answer_that_it_does_with_no_copy() => ForAll(40, random =>
        {
            var problem = new RandomProblem(random, copied: true);
            var model = problem.Model(problem.All);
            double[] origin = new double[model.Dimension],
                gradient = new double[model.Dimension];
            model.Evaluate(origin, gradient);
            var penalty = new L1Penalty(gradient.Max(Math.Abs) * (0.02 + random.NextDouble()));

            Solution screened = FrankWolfe.Minimize(model, penalty),
                plain = FrankWolfe.Minimize(model, penalty, new() { Start = origin, Tolerance = 1e-11 });

            Assert.Equal(Status.Converged, screened.Status);
            Assert.InRange(plain.Value, screened.Value - screened.Gap - 1e-11 * plain.StartSize, screened.Value + 1e-10 * plain.StartSize);
        });

    [Fact]
    public void Most_columns_are_read_from_the_copy_alone()
    {
        var (model, planted) = Sensing(200, 1000, bySign: false);
        using var solver = new Solver(model, new L1Ball(planted / 10), new Corrective(), new(), default, isSingle: true);
        solver.Solve();

        var products = ((LinearIterate)solver.Run.X).Products;
        Assert.Equal(Status.Converged, solver.Status);
        Assert.InRange(Enumerable.Range(0, model.Dimension).Count(products.Has), 1, 100);
    }

    /// <summary>Scaling the matrix up and the radius down leaves the value as it is.</summary>
    [Theory]
    [InlineData(1e-60)]
    [InlineData(1e-20)]
    [InlineData(1e18)]
    [InlineData(1e60)]
    public void A_matrix_beyond_the_range_of_floats_is_solved_all_the_same(double scale)
    {
        var random = new Random(3);
        double[] values = random.Gaussians(200 * 700),
            y = random.Gaussians(200);
        Solution Solve(double factor) =>
            FrankWolfe.Minimize(
                new LeastSquares(DenseMatrix.FromColumnMajor([.. values.Select(entry => entry * factor)], 200, 700), y),
                new L1Ball(2 / factor)
            );

        Solution usual = Solve(1),
            scaled = Solve(scale);

        Assert.Equal(Status.Converged, scaled.Status);
        Assert.Equal(usual.Value, scaled.Value, usual.Gap + scaled.Gap + 1e-12 * usual.Value);
    }

    [Fact]
    public void Slopes_that_are_not_finite_reach_the_gradient()
    {
        var (model, _) = Sensing(200, 700, bySign: false);
        using var products = new ColumnProducts(model);
        var screen = Screen.ThroughCopy(model, new L1Ball(1).Axes, products);
        double[] slopes = new Random(1).Gaussians(200),
            x = new double[700];
        screen.Multiply(slopes, x);

        slopes[7] = double.NaN;
        screen.Multiply(slopes, x);

        Assert.True(products.IsWhole);
        Assert.All(products.Values.ToArray(), entry => Assert.True(double.IsNaN(entry)));
    }

    [Fact]
    public void Neither_threads_nor_a_look_between_steps_change_a_bit()
    {
        var (model, planted) = Sensing(333, 1001, bySign: true);
        var ball = new L1Ball(planted / 10);
        using var stepper = FrankWolfe.Begin(model, ball, new Corrective(), new() { MaxThreads = 1 });
        while (stepper.Step())
            Assert.Equal(stepper.Gap, stepper.Solution.Gap, 1e-9);

        Assert.Equal(FrankWolfe.Minimize(model, ball).X, stepper.Solution.X);
    }
}
