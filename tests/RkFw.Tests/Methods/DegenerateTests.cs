namespace RkFw.Tests;

public class DegenerateTests
{
    [Fact]
    public void The_default_converges_on_degenerate_problems() => ForAll(3000, random =>
        {
            var (model, region, what) = Degenerate(random, 60);
            var solution = FrankWolfe.Minimize(
                model,
                region,
                new()
                {
                    Tolerance = 1e-8,
                    AbsoluteTolerance = 1e-12,
                    MaxIterations = 300,
                }
            );

            // Moving x by its own rounding moves the gap by about this much, so no solver in doubles can promise less.
            double rounding = 1e-15 * region.Axes.Radius * solution.X.Sum(Math.Abs) * Math.Pow(model.Features.Norms().Max(), 2);
            Assert.True(
                solution.Status == Status.Converged || (solution.Status == Status.Stalled && solution.Gap <= rounding),
                $"{what}: {solution.Status} after {solution.Iterations} with gap {solution.Gap} of {solution.StartSize}"
            );
            Assert.True(region.Contains(solution.X));
        });

    [Fact]
    public void All_methods_agree_within_their_gaps() => ForAll(100, random =>
        {
            var (model, region, what) = Degenerate(random, 15);
            Solution[] solutions =
            [
                .. Feasible.Values.Select(method =>
                    FrankWolfe.Minimize(model, region, method, new() { MaxIterations = 100, Tolerance = 1e-9 })
                ),
            ];
            Assert.All(solutions, solution => Assert.True(region.Contains(solution.X)));
            Assert.True(
                solutions.Max(solution => solution.Value - solution.Gap)
                    <= solutions.Min(solution => solution.Value) + 1e-11 * solutions[0].StartSize,
                what
            );
        });

    [Theory]
    [InlineData(1e3)]
    [InlineData(1e6)]
    public void A_huge_radius_gives_the_unconstrained_answer(double radius)
    {
        var random = new Random(5);
        var a = Layout(0, random.Gaussians(200 * 50), 200);
        double[] planted = random.Gaussians(50);
        var solution = FrankWolfe.Minimize(new LeastSquares(a, a.Multiply(planted)), new L1Ball(radius), new() { Tolerance = 1e-9 });
        Assert.Equal(Status.Converged, solution.Status);
        AssertClose(planted, solution.X, 1e-8);
    }

    [Fact]
    public void A_tolerance_beyond_doubles_ends_as_a_stall_at_the_optimum()
    {
        var (model, norm) = Sensing(80, 60, bySign: true);
        var solution = FrankWolfe.Minimize(model, new L1Ball(norm), new() { Tolerance = 0 });
        Assert.Contains(solution.Status, new[] { Status.Stalled, Status.Converged });
        Assert.InRange(solution.Iterations, 1, 100);
        Assert.InRange(solution.Gap, 0, 1e-13);
    }

    /// <summary>With A = I the answer is y soft-thresholded, here by ½.</summary>
    [Fact]
    public void Thousands_of_active_atoms_take_memory_in_proportion_to_their_number()
    {
        const int N = 20_000;
        int[] counting = [.. Enumerable.Range(0, N + 1)];
        double[] y = new Random(2).Gaussians(N),
            expected = [.. y.Select(entry => Math.Sign(entry) * Math.Max(0, Math.Abs(entry) - 0.5))];
        var model = new LeastSquares(SparseMatrix.FromCompressedColumns([.. Enumerable.Repeat(1.0, N)], counting[..N], counting, N, N), y);

        long before = GC.GetAllocatedBytesForCurrentThread();
        var solution = FrankWolfe.Minimize(model, new L1Ball(expected.Sum(Math.Abs)), new() { Tolerance = 1e-9 });
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2000L * N);
        Assert.InRange(solution.Atoms.Count, 10_000, N);
        AssertClose(expected, solution.X, 1e-5);
    }

    /// <summary>
    /// Zero, constant, repeated, collinear and badly scaled columns; wide shapes; separable classes; radii from tiny to slack.
    /// </summary>
    private static (LinearModel Model, Region Region, string What) Degenerate(Random random, int size)
    {
        int rows = random.Next(2, size),
            count = random.Next(1, size),
            layout = random.Next(3),
            loss = random.Next(3),
            kind = random.Next(4);
        List<double[]> columns = [random.Gaussians(rows)];
        while (columns.Count < count)
        {
            double[] one = columns[random.Next(columns.Count)],
                other = columns[random.Next(columns.Count)];
            double scale = Math.Pow(10, random.Next(-2, 3));
            columns.Add(
                random.Next(10) switch
                {
                    0 => new double[rows],
                    1 => [.. Enumerable.Repeat(3.0, rows)],
                    2 => one,
                    3 => [.. one.Zip(other, (a, b) => (a - b) / 2)],
                    4 => [.. one.Select(a => a + 1e-7 * random.Gaussian())],
                    5 => [.. random.Gaussians(rows).Select(a => scale * a)],
                    6 => [.. random.Gaussians(rows).Select(a => a > 0.8 ? 1.0 : 0)],
                    _ => random.Gaussians(rows),
                }
            );
        }

        bool thin = layout == 2 && random.Next(2) == 0;
        var matrix = Layout(layout, [.. columns.SelectMany(column => column).Select(a => thin && random.Next(10) > 0 ? 0 : a)], rows);
        double noise = random.Next(2),
            radius = Math.Pow(10, random.Next(-3, 4));
        double[] y = [.. columns[0].Select(a => a + noise * random.Gaussian())];
        var options = new ModelOptions { Intercept = random.Next(2) == 0, Standardize = random.Next(2) == 0 };
        LinearModel model = loss switch
        {
            0 => new LeastSquares(matrix, y, options),
            1 => new Huber(matrix, y, 0.3, options),
            _ => new Logistic(matrix, [.. y.Select(a => a > y.Average() ? 1.0 : 0)], options),
        };
        Region region = kind switch
        {
            0 => new Simplex(radius),
            1 => new NonNegativeL1Ball(radius),
            _ => new L1Ball(radius),
        };
        return (
            model,
            region,
            $"{model.GetType().Name} {rows}x{count} in layout {layout} over {region.GetType().Name}({radius}), intercept {options.Intercept}, standardised {options.Standardize}"
        );
    }
}
