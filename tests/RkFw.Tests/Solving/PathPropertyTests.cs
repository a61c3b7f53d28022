namespace RkFw.Tests;

public class PathPropertyTests
{
    [Fact]
    public void Each_point_of_a_path_is_the_answer_from_nothing() => ForAll(200, random =>
        {
            var problem = new RandomProblem(random);
            var model = problem.Model(problem.All);
            double[] radii = [.. Enumerable.Range(0, 25).Select(i => i * (0.05 + 0.1 * random.NextDouble()))];
            foreach (var (radius, point) in radii.Zip(FrankWolfe.Path(model, problem.Region, radii)))
            {
                var alone = FrankWolfe.Minimize(model, problem.Region(radius));
                var measured = FrankWolfe.Minimize(model, problem.Region(radius), Steps(0) with { Start = point.X });
                double rounding = 1e-11 * (alone.StartSize + alone.Value);
                Assert.True(
                    point.Status == Status.Converged && alone.Status == Status.Converged,
                    $"{problem}: {point.Status} at {radius}, {alone.Status} alone"
                );
                Assert.InRange(point.Value - alone.Value, -alone.Gap - rounding, point.Gap + rounding);
                AssertClose([measured.Value, measured.Gap], [point.Value, point.Gap], rounding);
            }
        });

    [Fact]
    public void Each_folds_score_is_that_of_a_fit_on_a_copy_of_its_rows() => ForAll(150, random =>
        {
            var problem = new RandomProblem(random, tall: true);
            int[] folds = [.. problem.All.Select(i => i / 3 % 3)];
            var tight = new SolveOptions { Tolerance = 1e-13 };
            var validation = CrossValidation.Run(
                problem.Model(problem.All),
                problem.Region,
                new()
                {
                    FoldOfRow = folds,
                    Radii = [0.1, 0.3, 0.5],
                    Solve = tight,
                }
            );
            foreach (var fit in validation.Fits)
            {
                double[] scores =
                [
                    .. Enumerable
                        .Range(0, 3)
                        .Select(fold =>
                        {
                            var copy = problem.Model([.. problem.All.Where(i => folds[i] != fold)]);
                            return problem.MeanLoss(
                                copy,
                                FrankWolfe.Minimize(copy, problem.Region(fit.Radius), tight).X,
                                [.. problem.All.Where(i => folds[i] == fold)]
                            );
                        }),
                ];
                double[] shares =
                [
                    .. Enumerable
                        .Range(0, 3)
                        .Select(fold => problem.WeightOf(problem.All.Where(i => folds[i] == fold)) / problem.WeightOf(problem.All)),
                ];
                double mean = Dot(shares, scores);
                AssertClose(
                    [mean, Math.Sqrt(Dot(shares, scores.Select(score => (score - mean) * (score - mean))) / 2)],
                    [fit.Loss, fit.StandardError],
                    2e-6 * mean
                );
            }
        });

    [Fact]
    public void Past_interpolation_a_path_takes_hardly_any_steps()
    {
        var random = new Random(1);
        var a = Layout(0, random.Gaussians(40 * 3000), 40);
        var path = FrankWolfe.Path(
            new LeastSquares(a, random.Gaussians(40)),
            radius => new L1Ball(radius),
            [.. Enumerable.Range(1, 40).Select(i => 0.2 * i)]
        );
        var exact = path.SkipWhile(point => point.Value > 1e-20).ToList();
        Assert.InRange(exact.Count, 10, 39);
        Assert.All(exact, point => Assert.Equal(Status.Converged, point.Status));

        // The floor is a sample of the rounding, which now and then falls short.
        Assert.InRange(exact.Skip(1).Sum(point => point.Iterations), 0, exact.Count / 4);
    }

    /// <summary>The table is tall enough for its Gram matrix to be summed over several bands of rows.</summary>
    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    public void A_search_on_sparse_indicators_scores_as_one_on_a_dense_copy(bool logistic, bool shuffled)
    {
        const int Rows = 20_000,
            Columns = 42;
        var random = new Random(1);
        var entries = Enumerable
            .Range(0, Rows)
            .SelectMany(i =>
                new (int Row, int Column, double Value)[]
                {
                    (i, 0, 3 + random.Gaussian()),
                    (i, 1, random.Gaussian()),
                    (i, 2 + random.Next(20), 1),
                    (i, 22 + random.Next(20), 1),
                }
            )
            .ToArray();
        if (shuffled)
            random.Shuffle(entries);
        var sparse = SparseMatrix.FromTriplets(
            [.. entries.Select(e => e.Value)],
            [.. entries.Select(e => e.Row)],
            [.. entries.Select(e => e.Column)],
            Rows,
            Columns
        );
        double[,] dense = new double[Rows, Columns];
        foreach (var (row, column, value) in entries)
            dense[row, column] = value;

        double[] y = [.. sparse.Multiply(random.Gaussians(Columns)).Select(score => score + 3 * random.Gaussian())];
        var options = new ModelOptions
        {
            Intercept = true,
            Standardize = true,
            RowWeights = [.. y.Select(_ => (double)random.Next(3))],
        };
        AssertClose(Scores(DenseMatrix.FromArray(dense)), Scores(sparse), 1e-7);

        IEnumerable<double> Scores(Matrix a) =>
            CrossValidation
                .Run(
                    logistic ? new Logistic(a, [.. y.Select(value => value > 0 ? 1.0 : -1)], options) : new LeastSquares(a, y, options),
                    radius => new L1Ball(radius),
                    new()
                    {
                        Radii = [0.5, 1, 2, 3],
                        Solve = new() { Tolerance = 1e-11 },
                    }
                )
                .Fits.SelectMany(fit => new[] { fit.Loss, fit.Solution.Value / fit.Solution.StartSize });
    }

    [Fact]
    public void A_search_gives_the_same_bits_on_any_number_of_threads()
    {
        var random = new Random(1);
        var a = Layout(0, random.Gaussians(600 * 300), 600);
        var model = new Logistic(a, [.. a.Multiply([2, 1, .. new double[298]]).Select(score => score + random.Gaussian() > 0 ? 1.0 : -1)]);
        Assert.Equal(Losses(1), Losses(2));

        double[] Losses(int threads) =>
            [
                .. CrossValidation
                    .Run(model, radius => new L1Ball(radius), new() { Solve = new() { MaxThreads = threads } })
                    .Fits.Select(fit => fit.Loss),
            ];
    }

    [Fact]
    public void Whole_sparse_columns_combine_to_the_same_bits_on_any_number_of_threads()
    {
        const int Rows = 20_011;
        var random = new Random(1);
        int[] entries = [.. Enumerable.Range(0, 20 * Rows)];
        var matrix = SparseMatrix.FromTriplets(
            random.Gaussians(entries.Length),
            [.. entries.Select(e => e % Rows)],
            [.. entries.Select(e => e / Rows)],
            Rows,
            20
        );
        var columns = new SparseColumns(matrix);
        for (int j = 0; j < 20; j++)
            columns.Append(new(j, 1, default, j));
        double[] weights = random.Gaussians(20);
        Assert.Equal(Combined(1), Combined(2));

        double[] Combined(int threads)
        {
            using var scope = Workers.Allow(threads);
            double[] scores = new double[Rows];
            columns.AddCombination(weights, scores);
            return scores;
        }
    }

    [Fact]
    public void Groups_stay_whole_and_time_runs_forward()
    {
        var model = new LeastSquares(Layout(0, new Random(1).Gaussians(60), 60), new Random(2).Gaussians(60));
        int[] groups = [.. Enumerable.Range(0, 60).Select(i => 7 * (i % 10))],
            blocks = Folds.Of(model, new() { Groups = groups }).BlockOf;
        Assert.All(groups.Zip(blocks).GroupBy(row => row.First), group => Assert.Single(group.Distinct()));
        Assert.All(blocks.CountBy(block => block), block => Assert.Equal(12, block.Value));

        var time = Folds.Of(model, new() { InTimeOrder = true });
        Assert.Equal(Enumerable.Range(0, 60).Select(i => i / 10), time.BlockOf);
        Assert.Equal([1, 2, 3, 4, 5], time.HeldOut);
        Assert.Equal(
            Enumerable.Range(0, 60).Select(i => i < 30 ? 1.0 : 0),
            new Fold(model, model.Features.Matrix, time, 3, null).Training.Rows.Weights
        );
    }

    [Fact]
    public void The_one_standard_error_rule_takes_the_smallest_radius_that_is_nearly_as_good()
    {
        var random = new Random(1);
        var a = Layout(0, random.Gaussians(1000), 100);
        var validation = CrossValidation.Run(
            new LeastSquares(a, [.. a.Multiply([2, 1, .. new double[8]]).Select(y => y + random.Gaussian())]),
            radius => new L1Ball(radius)
        );
        double bar = validation.Best.Loss + validation.Best.StandardError;
        Assert.True(validation.WithinOneStandardError.Radius < validation.Best.Radius && validation.WithinOneStandardError.Loss <= bar);
        Assert.All(validation.Fits.Where(fit => fit.Radius < validation.WithinOneStandardError.Radius), fit => Assert.True(fit.Loss > bar));
    }
}
