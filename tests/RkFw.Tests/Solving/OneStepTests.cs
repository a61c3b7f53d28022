namespace RkFw.Tests;

/// <summary>Small least squares on a box, which goes from one step of pivoting straight to the audit.</summary>
public class OneStepTests
{
    [Fact]
    public void The_answer_meets_the_optimality_conditions_and_has_the_bits_of_a_run() => ForAll(600, random =>
        {
            var problem = new Problem(random);
            double[] y = problem.NewTarget();
            var model = new LeastSquares(
                problem.Matrix,
                y,
                new() { RowWeights = random.Next(3) > 0 ? null : [.. y.Select((_, i) => 1.0 - i % 2 + i % 3)] }
            );
            var box = problem.Box;

            var solution = FrankWolfe.Minimize(model, box);

            var run = FrankWolfe.Minimize(model, box, new Corrective());
            Assert.Equal(Status.Converged, solution.Status);
            Assert.Equal(run.X, solution.X);
            Assert.Equal(
                (run.Value, run.Gap, run.Reach, run.Iterations),
                (solution.Value, solution.Gap, solution.Reach, solution.Iterations)
            );
            Assert.InRange(solution.GradientCalls, 1, run.GradientCalls);
            problem.AssertOptimal(model, solution.X);
        });

    [Fact]
    public void Each_of_many_targets_is_optimal_and_has_the_same_bits_in_any_company() => ForAll(150, random =>
        {
            var problem = new Problem(random);
            double[][] targets = [.. Enumerable.Range(0, random.Next(1, 40)).Select(_ => problem.NewTarget())];
            targets[random.Next(targets.Length)] = new double[problem.Matrix.Rows];

            var solutions = FrankWolfe.MinimizeEach(problem.Matrix, targets, problem.Box);

            var reversed = FrankWolfe.MinimizeEach(problem.Matrix, [.. targets.Reverse()], problem.Box, new() { MaxThreads = 1 });
            Assert.Equal(solutions.Select(each => (each.Value, each.Gap)), reversed.Reverse().Select(each => (each.Value, each.Gap)));
            Assert.Equal(solutions.Select(each => each.X), reversed.Reverse().Select(each => each.X));
            foreach (var (solution, y) in solutions.Zip(targets))
            {
                var model = new LeastSquares(problem.Matrix, y);
                Assert.Equal(Status.Converged, solution.Status);
                problem.AssertOptimal(model, solution.X);
                double value = model.Evaluate(solution.X, new double[model.Dimension]);
                Assert.Equal(Math.Sqrt(value), Math.Sqrt(solution.Value), 1e-12 * problem.SizeOfScores);
            }
        });

    [Fact]
    public void Many_targets_on_a_matrix_with_a_hole_name_the_hole()
    {
        var a = DenseMatrix.FromRows([
            [1, 2],
            [3, double.NaN],
        ]);
        var alone = Assert.ThrowsAny<Exception>(() => FrankWolfe.Minimize(new LeastSquares(a, [1, 2]), Box.NonNegative(2)));
        var together = Assert.ThrowsAny<Exception>(() =>
            FrankWolfe.MinimizeEach(
                a,
                [
                    [1, 2],
                    [3, 4],
                ],
                Box.NonNegative(2)
            )
        );
        Assert.Contains("row 1", together.Message);
        Assert.Equal(alone.Message, together.Message);
    }

    [Fact]
    public void A_tiny_solve_allocates_less_than_two_thirds_of_what_a_run_does()
    {
        var random = new Random(1);
        var model = new LeastSquares(Layout(0, random.Gaussians(30 * 8), 30), random.Gaussians(30));
        var box = Box.NonNegative(8);
        static long Allocated(Action solve)
        {
            solve();
            long before = GC.GetAllocatedBytesForCurrentThread();
            solve();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(
            3 * Allocated(() => FrankWolfe.Minimize(model, box)),
            1,
            2 * Allocated(() => FrankWolfe.Minimize(model, box, new Corrective()))
        );
    }

    /// <summary>Correlated columns in units of their own, at any scale, with bounds of every kind.</summary>
    private sealed class Problem
    {
        private readonly Random _random;
        private readonly double _scale,
            _noise,
            _shared;
        private readonly double[] _units;

        public Problem(Random random)
        {
            int rows = random.Next(1, 60),
                n = random.Next(1, 20);
            _random = random;
            _scale = Math.Pow(10, random.Next(-40, 41));
            _noise = Math.Pow(10, -random.Next(10));
            _shared = Math.Pow(10, random.Next(-2, 5));
            double[] common = random.Gaussians(rows);
            _units = [.. Enumerable.Range(0, n).Select(_ => Math.Pow(10, random.Next(-3, 4)))];
            Matrix = Layout(
                random.Next(3),
                [.. random.Gaussians(rows * n).Select((entry, e) => (entry + _shared * common[e % rows]) / _units[e / rows])],
                rows
            );
            double[] Bounds(double[] choices) => [.. _units.Select(unit => random.GetItems(choices, 1)[0] * unit * _scale)];
            Box = new(Bounds([double.NegativeInfinity, -0.5, 0, 0, 0.25]), Bounds([double.PositiveInfinity, 0.25, 1]));
        }

        public Matrix Matrix { get; }

        public Box Box { get; }

        public double SizeOfScores => _scale * Matrix.Rows * Matrix.Columns * (1 + _shared);

        public double[] NewTarget() =>
            [
                .. Matrix
                    .Multiply([.. _units.Select(unit => unit * _random.Gaussian())])
                    .Select(score => _scale * (score + _noise * _random.Gaussian())),
            ];

        public void AssertOptimal(LeastSquares model, double[] x)
        {
            double[] gradient = new double[x.Length];
            model.Evaluate(x, gradient);
            for (int j = 0; j < x.Length; j++)
            {
                Assert.InRange(x[j], Box.Lower[j], Box.Upper[j]);
                bool isHeld = x[j] == (gradient[j] > 0 ? Box.Lower[j] : Box.Upper[j]);
                Assert.InRange(isHeld ? 0 : Math.Abs(gradient[j]) * _units[j] / _scale, 0, 1e-6 * Matrix.Rows * (1 + _shared * _shared));
            }
        }
    }
}
