namespace RkFw.Tests;

/// <summary>Small least squares on a box, which goes from one step of pivoting straight to the audit.</summary>
public class OneStepTests
{
    [Fact]
    public void The_answer_meets_the_optimality_conditions_and_has_the_bits_of_a_run() => ForAll(600, random =>
        {
            int rows = random.Next(1, 60),
                n = random.Next(1, 20);
            double scale = Math.Pow(10, random.Next(-40, 41)),
                noise = Math.Pow(10, -random.Next(10)),
                shared = Math.Pow(10, random.Next(-2, 5));
            double[] common = random.Gaussians(rows),
                units = [.. Enumerable.Range(0, n).Select(_ => Math.Pow(10, random.Next(-3, 4)))];
            var a = Layout(
                random.Next(3),
                [.. random.Gaussians(rows * n).Select((entry, e) => (entry + shared * common[e % rows]) / units[e / rows])],
                rows
            );
            double[] y =
            [
                .. a.Multiply([.. units.Select(unit => unit * random.Gaussian())])
                    .Select(score => scale * (score + noise * random.Gaussian())),
            ];
            double[] lower = [.. units.Select(unit => random.GetItems([double.NegativeInfinity, -0.5, 0, 0, 0.25], 1)[0] * unit * scale)],
                upper = [.. units.Select(unit => random.GetItems([double.PositiveInfinity, 0.25, 1], 1)[0] * unit * scale)];
            var model = new LeastSquares(
                a,
                y,
                new() { RowWeights = random.Next(3) > 0 ? null : [.. y.Select((_, i) => 1.0 - i % 2 + i % 3)] }
            );
            var box = new Box(lower, upper);

            var solution = FrankWolfe.Minimize(model, box);

            var run = FrankWolfe.Minimize(model, box, new Corrective());
            Assert.Equal(Status.Converged, solution.Status);
            Assert.Equal(run.X, solution.X);
            Assert.Equal(
                (run.Value, run.Gap, run.Reach, run.Iterations),
                (solution.Value, solution.Gap, solution.Reach, solution.Iterations)
            );
            Assert.InRange(solution.GradientCalls, 1, run.GradientCalls);

            double[] gradient = new double[n];
            model.Evaluate(solution.X, gradient);
            for (int j = 0; j < n; j++)
            {
                Assert.InRange(solution.X[j], lower[j], upper[j]);
                bool isHeld = solution.X[j] == (gradient[j] > 0 ? lower[j] : upper[j]);
                Assert.InRange(isHeld ? 0 : Math.Abs(gradient[j]) * units[j] / scale, 0, 1e-6 * rows * (1 + shared * shared));
            }
        });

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
}
