namespace RkFw.Tests;

/// <summary>Each sparse table is also solved as a dense one, which takes none of the routes under test.</summary>
public class CodedTableTests
{
    [Fact]
    public void A_sharp_kink_is_solved_from_inside_with_any_option()
    {
        var random = new Random(1);
        int inside = 0;
        for (int trial = 0; trial < 96; trial++)
        {
            var (sparse, dense, y) = Table(random, rows: 400, shops: 60);
            var options = new ModelOptions
            {
                Intercept = trial % 5 != 0,
                Standardize = trial % 3 != 0,
                Ridge = trial % 7 == 0 ? 1e-4 : 0,
                RowWeights = trial % 4 == 0 ? [.. y.Select(_ => (double)random.Next(3))] : null,
                Offsets = trial % 11 == 0 ? [.. y.Select(_ => random.NextDouble())] : null,
            };
            double width = Math.Pow(10, -1.5 - 2 * random.NextDouble()),
                share = Math.Pow(10, -2 * random.NextDouble());
            LinearModel Model(Matrix a) =>
                trial % 2 == 0 ? new Huber(a, y, width, options) : new GeneralizedLinearModel(a, y, new QuantileLoss(0.8, width), options);
            IRegion region =
                trial % 8 < 5
                    ? new L1Ball(3 / share, [.. Enumerable.Range(0, sparse.Columns).Select(_ => 0.5 + random.NextDouble())])
                    : new L1Penalty(0.02 * share * (trial % 2 == 0 ? 400 * width : 1));

            var solution = FrankWolfe.Minimize(Model(sparse), region);
            var other = FrankWolfe.Minimize(Model(dense), region, new SolveOptions { Start = solution.X, MaxIterations = 2 });
            Assert.True(solution.Status == Status.Converged, $"Trial {trial}, {solution.Route}: {solution.Status} at {solution.Gap}");
            Assert.InRange(solution.Value - other.Value, -1e-10 * other.Value, solution.Gap + 1e-10 * other.Value);
            inside += solution.Route.EndsWith("interior point", StringComparison.Ordinal) ? 1 : 0;
        }

        Assert.InRange(inside, 70, 96);
    }

    [Fact]
    public void Cross_validation_with_a_tiny_delta_goes_on_to_the_effects()
    {
        var (sparse, _, y) = Table(new(2), rows: 600, shops: 30);
        var fits = CrossValidation.Run(new Huber(sparse, y, 1e-5, new() { Intercept = true }), radius => new L1Ball(radius));
        Assert.InRange(fits.Best.Loss / fits.Fits[0].Loss, 0, 0.7);
    }

    [Fact]
    public void Grouping_a_tall_tables_rows_changes_no_fold()
    {
        var random = new Random(3);
        var (sparse, dense, y) = Table(random, rows: 100_000, shops: 16);
        double[] counts = [.. y.Select(value => Math.Round(Math.Abs(value)))];
        var options = new ModelOptions
        {
            Intercept = true,
            RowWeights = [.. y.Select(_ => (double)random.Next(3))],
            Offsets = [.. y.Select(_ => random.NextDouble())],
        };
        ValidatedFit Fit(Matrix a) =>
            CrossValidation.Run(new Poisson(a, counts, options), radius => new L1Ball(radius), new() { Radii = [0.5], Folds = 2 }).Best;
        var (grouped, plain) = (Fit(sparse), Fit(dense));
        AssertClose(
            [plain.Loss, plain.StandardError, .. plain.Solution.Coefficients[0].Predict(dense)],
            [grouped.Loss, grouped.StandardError, .. grouped.Solution.Coefficients[0].Predict(dense)],
            1e-6
        );
    }

    /// <summary>A number, and shops of uneven size within towns.</summary>
    private static (SparseMatrix Sparse, DenseMatrix Dense, double[] Y) Table(Random random, int rows, int shops)
    {
        int columns = 1 + shops + shops / 4;
        double[] effects = [.. Enumerable.Range(0, columns).Select(_ => 4 * random.NextDouble() - 2)],
            entries = new double[rows * columns];
        for (int i = 0; i < rows; i++)
        {
            int shop = (int)(shops * Math.Pow(random.NextDouble(), 2));
            (entries[i * columns], entries[i * columns + 1 + shop], entries[i * columns + 1 + shops + shop / 4]) = (
                3 + random.NextDouble(),
                1,
                1
            );
        }

        int[] stored = [.. Enumerable.Range(0, entries.Length).Where(e => entries[e] != 0)];
        var sparse = SparseMatrix.FromTriplets(
            [.. stored.Select(e => entries[e])],
            [.. stored.Select(e => e / columns)],
            [.. stored.Select(e => e % columns)],
            rows,
            columns
        );
        return (
            sparse,
            DenseMatrix.FromRowMajor(entries, rows, columns),
            [.. sparse.Multiply(effects).Select(score => score + Math.Tan(2.8 * random.NextDouble() - 1.4) / 3)]
        );
    }
}
