using System.Numerics.Tensors;
using OwnParts;
using RkFw.Schemes;

namespace RkFw.Benchmarks;

/// <summary>What each open seam costs beside the closed way of doing the same.</summary>
internal static class Toolkit
{
    private delegate double Kernel(ref Cube problem, Span<double> x, Span<double> scratch, double k);

    public static object Compare()
    {
        List<object> runs = [];
        void Race(string name, string peer, Action closed, Action open)
        {
            var (theirs, ours) = Clock.Race(closed, open);
            runs.Add(
                new
                {
                    name,
                    peer,
                    theirs,
                    ours,
                }
            );
        }

        foreach (int n in new[] { 10, 1000, 100_000 })
        {
            int steps = 1 + 200_000 / n;
            var problem = new Cube([.. Enumerable.Range(0, n).Select(j => 2 * Math.Sin(j))]);
            double[] x = new double[n],
                scratch = new double[Rk4Kernel.ScratchLength(n)];
            Action Steps(Kernel kernel) =>
                () =>
                {
                    Array.Clear(x);
                    for (int k = 1; k <= steps; k++)
                        kernel(ref problem, x, scratch, k);
                };
            Race(
                FormattableString.Invariant($"`Rk4Kernel`, n = {n:N0}"),
                "By hand",
                Steps(Rk4ByHand),
                Steps((ref p, x, s, k) => Rk4Kernel.Step(ref p, x, s, k))
            );
            Race(
                FormattableString.Invariant($"`Heun2Kernel`, n = {n:N0}"),
                "By hand",
                Steps(HeunByHand),
                Steps((ref p, x, s, k) => Heun2Kernel.Step(ref p, x, s, k))
            );
        }

        var random = new Random(1);
        var small = new LeastSquares(Table(random, 20, 10, 0), Noise(random, 20));
        var logistic = new Logistic(Table(random, 2000, 100, 0), [.. Noise(random, 2000).Select(entry => (double)Math.Sign(entry))]);
        var options = new SolveOptions { Tolerance = 0, MaxIterations = 500 };
        foreach (var (name, f) in new (string, IObjective)[] { ("squared 20×10", small), ("logistic 2000×100", logistic) })
        {
            Action Minimize(Method method) => () => FrankWolfe.Minimize(f, new L1Ball(1), method, options);
            Race($"The stepper, {name}", "`Minimize`", Minimize(new Averaged()), () =>
            {
                using var stepper = FrankWolfe.Begin(f, new L1Ball(1), new Averaged(), options);
                while (stepper.Step()) { }
                GC.KeepAlive(stepper.Solution);
            });
            Race($"`OwnAveraged`, {name}", "`Averaged`", Minimize(new Averaged()), Minimize(new OwnAveraged()));
        }

        foreach (double correlation in new[] { 0, 0.95 })
        {
            var a = Table(random, 1000, 500, correlation);
            var f = new LeastSquares(a, a.Multiply(Noise(random, 500)));
            double[] lower = Vectors.Filled(500, -0.3),
                upper = Vectors.Filled(500, 0.3);
            Race(
                FormattableString.Invariant($"`OwnBox`, squared 1000×500, ρ = {correlation}"),
                "`Box`",
                () => Solve(f, new Box(lower, upper)),
                () => Solve(f, new OwnBox(lower, upper))
            );
        }

        var table = Table(random, 20_000, 100, 0.5);
        double[] counts = [.. table.Multiply(Noise(random, 100)).Select(score => Math.Round(Math.Exp(score) * random.NextDouble() * 4))];
        Race(
            "An own Poisson loss, 20000×100",
            "`Poisson`",
            () => Solve(new Poisson(table, counts, new() { Intercept = true }), new L1Ball(5)),
            () => Solve(new GeneralizedLinearModel(table, counts, new OwnPoisson(), new() { Intercept = true }), new L1Ball(5))
        );
        return new { runs };
    }

    private static void Solve(IObjective f, IRegion region)
    {
        if (FrankWolfe.Minimize(f, region).Status is var status and not Status.Converged)
            throw new InvalidOperationException($"A solve ended as {status}.");
    }

    private static double[] Noise(Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];

    /// <summary>Each column is correlated with the one before.</summary>
    private static DenseMatrix Table(Random random, int rows, int columns, double correlation)
    {
        double[] entries = Noise(random, rows * columns);
        for (int e = rows; e < entries.Length; e++)
            entries[e] = correlation * entries[e - rows] + Math.Sqrt(1 - correlation * correlation) * entries[e];
        return DenseMatrix.FromColumnMajor(entries, rows, columns);
    }

    private static double HeunByHand(ref Cube problem, Span<double> x, Span<double> scratch, double k)
    {
        int n = x.Length;
        Span<double> gradient = scratch[..n],
            first = scratch.Slice(n, n),
            second = scratch.Slice(2 * n, n),
            point = scratch.Slice(3 * n, n);
        Direction(ref problem, x, gradient, first);
        double gap = -TensorPrimitives.Dot(gradient, first);
        TensorPrimitives.MultiplyAdd(first, 2 / (2 + k), x, point);
        Direction(ref problem, point, gradient, second);
        TensorPrimitives.MultiplyAdd(first, 1 / (2 + k), x, x);
        TensorPrimitives.MultiplyAdd(second, 1 / (3 + k), x, x);
        return gap;
    }

    /// <summary>The textbook's low-storage form, with one direction and a running sum.</summary>
    private static double Rk4ByHand(ref Cube problem, Span<double> x, Span<double> scratch, double k)
    {
        int n = x.Length;
        Span<double> gradient = scratch[..n],
            direction = scratch.Slice(n, n),
            sum = scratch.Slice(2 * n, n),
            point = scratch.Slice(3 * n, n);
        double early = 2 / (2 + k),
            middle = 2 / (2.5 + k),
            late = 2 / (3 + k);
        Direction(ref problem, x, gradient, direction);
        double gap = -TensorPrimitives.Dot(gradient, direction);
        TensorPrimitives.MultiplyAdd(direction, early / 6, x, sum);
        TensorPrimitives.MultiplyAdd(direction, early / 2, x, point);
        Direction(ref problem, point, gradient, direction);
        TensorPrimitives.MultiplyAdd(direction, middle / 3, sum, sum);
        TensorPrimitives.MultiplyAdd(direction, middle / 2, x, point);
        Direction(ref problem, point, gradient, direction);
        TensorPrimitives.MultiplyAdd(direction, middle / 3, sum, sum);
        TensorPrimitives.MultiplyAdd(direction, middle, x, point);
        Direction(ref problem, point, gradient, direction);
        TensorPrimitives.MultiplyAdd(direction, late / 6, sum, x);
        return gap;
    }

    private static void Direction(ref Cube problem, ReadOnlySpan<double> point, Span<double> gradient, Span<double> direction)
    {
        problem.Gradient(point, gradient);
        problem.Vertex(gradient, direction);
        TensorPrimitives.Subtract(direction, point, direction);
    }

    /// <summary>The distance to a target on a cube. It is as cheap as a problem can be, so that the step's own cost shows.</summary>
    private readonly struct Cube(double[] target) : IProblem
    {
        public void Gradient(ReadOnlySpan<double> x, Span<double> gradient) => TensorPrimitives.Subtract(x, target, gradient);

        public void Vertex(ReadOnlySpan<double> gradient, Span<double> vertex)
        {
            for (int j = 0; j < vertex.Length; j++)
                vertex[j] = -Math.CopySign(1, gradient[j]);
        }
    }

    private sealed class OwnPoisson : RowLoss
    {
        public override void Evaluate(
            ReadOnlySpan<double> scores,
            ReadOnlySpan<double> targets,
            Span<double> values,
            Span<double> slopes,
            Span<double> curvatures
        )
        {
            TensorPrimitives.Exp(scores, curvatures);
            TensorPrimitives.Subtract(curvatures, targets, slopes);
            TensorPrimitives.Multiply(targets, scores, values);
            TensorPrimitives.Subtract(curvatures, values, values);
        }
    }
}
