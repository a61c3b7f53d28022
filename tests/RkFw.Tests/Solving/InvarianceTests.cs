namespace RkFw.Tests;

/// <summary>The default answer under changes that leave the problem what it was, against a plain solver on literal formulas.</summary>
public class InvarianceTests
{
    private const int Rows = 25,
        Columns = 6;

    [Fact]
    public void The_answer_depends_on_the_problem_alone_and_its_gap_bounds_its_error() => ForAll(300, random =>
        {
            int loss = random.Next(4),
                kind = random.Next(6);
            bool intercept = random.Next(2) == 0;
            double radius = Math.Pow(10, random.Next(-1, 2)),
                spread = loss == 3 ? 0.2 / radius : 1;
            double[][] columns =
            [
                .. Enumerable.Range(0, Columns).Select(_ => random.Gaussians(Rows).Select(entry => spread * entry).ToArray()),
            ];
            double[] y = [.. columns[0].Select((a, i) => Target(loss, a / spread + random.Gaussian(), i))];
            LinearModel Model(double[][] used, double[] targets, double scale = 1, double[] weights = null) =>
                ModelOf(
                    loss,
                    Layout(random.Next(3), [.. used.SelectMany(column => column)], targets.Length),
                    targets,
                    scale,
                    new() { Intercept = intercept, RowWeights = weights }
                );

            var (model, region) = (Model(columns, y), RegionOf(kind, radius));
            var solution = FrankWolfe.Minimize(model, region);
            double least = ProjectedGradients(loss, columns, y, intercept, kind, radius);
            Assert.Equal(Status.Converged, solution.Status);
            Assert.InRange(solution.Value - least, -1e-7 * least, solution.Gap + 1e-12 * least);

            var corner = new Atom(Columns);
            region.Minimize(random.Gaussians(Columns), corner);
            double constant = 1e10 * random.Gaussian(),
                scale = loss < 2 ? Math.Pow(10, random.Next(-6, 7)) : 1;
            var shifted = new Objective(Columns, (x, gradient) => model.Evaluate(x, gradient) + constant);
            double Wild() => random.Gaussian() * Math.Pow(10, random.Next(300));
            var padded = Model(
                [.. columns.Select(column => (double[])[Wild(), .. column, Wild()])],
                [Wild(), .. y, Wild()],
                1,
                [0, .. y.Select(_ => 1.0), 0]
            );
            double[] values =
            [
                FrankWolfe.Minimize(model, region, new() { Start = corner.ToArray() }).Value,
                FrankWolfe.Minimize(Model([.. columns.Reverse()], y), region).Value,
                model.Evaluate(FrankWolfe.Minimize(shifted, region, new() { Start = corner.ToArray() }).X, new double[Columns]),
                FrankWolfe.Minimize(Model(columns, [.. y.Select(target => scale * target)], scale), RegionOf(kind, scale * radius)).Value
                    / scale
                    / scale,
                FrankWolfe.Minimize(padded, region).Value,
            ];
            AssertClose(values.Select(_ => solution.Value), values, 1e-5 * solution.Value);
        });

    private static double Target(int loss, double score, int row) =>
        loss switch
        {
            2 => row < 2 ? 2 * row - 1 : Math.Sign(score),
            3 => Math.Round(Math.Exp(score / 2)),
            _ => score,
        };

    private static LinearModel ModelOf(int loss, Matrix a, double[] y, double scale, ModelOptions options) =>
        loss switch
        {
            0 => new LeastSquares(a, y, options),
            1 => new Huber(a, y, 0.8 * scale, options),
            2 => new Logistic(a, y, options),
            _ => new Poisson(a, y, options),
        };

    private static IRegion RegionOf(int kind, double r) =>
        kind switch
        {
            0 => new L1Ball(r),
            1 => new Simplex(r),
            2 => new CappedSimplex(0.4 * r, r),
            3 => new LpBall(2, r),
            4 => new Box([.. Enumerable.Repeat(-r, Columns)], [.. Enumerable.Repeat(r, Columns)]),
            _ => new OracleOnly(new L1Ball(r)),
        };

    private static double[] Project(int kind, double r, double[] p)
    {
        if (kind == 3)
            return [.. p.Select(entry => entry * Math.Min(1, r / Math.Sqrt(Dot(p, p))))];
        if (kind == 4)
            return [.. p.Select(entry => Math.Clamp(entry, -r, r))];

        double[] At(double shift) =>
            Array.ConvertAll(p, entry =>
                kind is 1 or 2
                    ? Math.Clamp(entry - shift, 0, kind == 1 ? r : 0.4 * r)
                    : Math.Sign(entry) * Math.Max(0, Math.Abs(entry) - shift)
            );
        double high = p.Max(Math.Abs),
            low = kind is 1 or 2 ? -high - r : 0;
        for (int i = 0; i < 55; i++)
            (low, high) = At((low + high) / 2).Sum(Math.Abs) > r ? ((low + high) / 2, high) : (low, (low + high) / 2);
        return At(high);
    }

    /// <summary>The least value, with the intercept as a last, unbounded variable.</summary>
    private static double ProjectedGradients(int loss, double[][] columns, double[] y, bool intercept, int kind, double radius)
    {
        double[][] all = [.. columns, [.. y.Select(_ => intercept ? 1.0 : 0)]];
        (double Value, double[] Gradient) F(double[] x)
        {
            var rows = y.Select((target, i) => Row(loss, all.Select((column, j) => column[i] * x[j]).Sum(), target)).ToArray();
            return (rows.Sum(row => row.Value), [.. all.Select(column => Dot(column, rows.Select(row => row.Slope)))]);
        }

        double[] x = [.. Project(kind, radius, [.. Enumerable.Repeat(1e-3, Columns)]), 0];
        var here = F(x);
        double length = 1,
            moved = 1;
        while (moved > 1e-22 && length > 1e-12)
        {
            double[] stepped = [.. x.Zip(here.Gradient, (entry, slope) => entry - length * slope)],
                next = [.. Project(kind, radius, stepped[..Columns]), stepped[^1]],
                move = [.. next.Zip(x, (a, b) => a - b)];
            var there = F(next);
            double rise = Dot(move, there.Gradient) - Dot(move, here.Gradient);
            if (there.Value <= here.Value)
            {
                (x, moved, length, here) = (
                    next,
                    there.Value < here.Value ? Dot(move, move) : 0,
                    rise > 0 ? Dot(move, move) / rise : 2 * length,
                    there
                );
            }
            else
            {
                length /= 3;
            }
        }

        return here.Value;
    }

    private static (double Value, double Slope) Row(int loss, double z, double y) =>
        loss switch
        {
            1 when Math.Abs(z - y) > 0.8 => (0.8 * (Math.Abs(z - y) - 0.4), 0.8 * Math.Sign(z - y)),
            2 => (Math.Log(1 + Math.Exp(-y * z)) / Rows, -y / (1 + Math.Exp(y * z)) / Rows),
            3 => ((Math.Exp(z) - y - (y > 0 ? y * (z - Math.Log(y)) : 0)) / Rows, (Math.Exp(z) - y) / Rows),
            _ => ((z - y) * (z - y) / 2, z - y),
        };
}
