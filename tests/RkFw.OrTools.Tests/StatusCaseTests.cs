using System.Text.Json;
using System.Text.Json.Serialization;

namespace RkFw.OrTools.Tests;

/// <summary>Small problems where two features meet, each with an answer that is known in another way.</summary>
public class StatusCaseTests
{
    private const double Infinity = double.PositiveInfinity;
    private static readonly ModelOptions Intercept = new() { Intercept = true };
    private static readonly JsonSerializerOptions WithInfinities = new(JsonSerializerDefaults.Web)
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    [Theory]
    [InlineData(1e8, 1e-12)]
    [InlineData(1e8, 1e-18)]
    [InlineData(1e5, 1e-14)]
    [InlineData(1e11, 1e-9)]
    [InlineData(1, 1e-30)]
    public void A_tiny_penalty_on_a_large_column_changes_nothing(double size, double lambda)
    {
        var a = DenseMatrix.FromColumnMajor([2 * size, 2 * size, 3 * size, 2 * size], 4, 1);
        double[] y = [54, 57, 52, 54];

        // The outlier 57 pulls the two rows at 54 up by δ/2: δ(3 − δ/2 − δ/2) + 2 × (δ/2)²/2.
        AssertConverged(0.029925, FrankWolfe.Minimize(new Huber(a, y, 0.01, Intercept), new L1Penalty(lambda)));
        var quantile = new GeneralizedLinearModel(a, y, new QuantileLoss(0.5, 0.01), Intercept);
        AssertConverged(FrankWolfe.Minimize(quantile, new L1Penalty(0)).Value, FrankWolfe.Minimize(quantile, new L1Penalty(lambda)));
    }

    [Fact]
    public void Counts_under_an_idle_constraint_end_as_on_the_box()
    {
        var f = new Poisson(Rows([2, -2], [2, 3], [-1, 1], [-1, -2]), [8, 15, 27, 24], Intercept);
        AssertConverged(0.0573263, FrankWolfe.Minimize(f, new Polytope(Rows([1, 1]), [-Infinity], [1], [-10, -10], [10, 10])));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e4)]
    public void A_start_that_overflows_is_left_for_a_finite_one(double scale)
    {
        var a = Rows([7e4 * scale, 0], [1e4 * scale, 0], [4e4 * scale, 3], [5e4 * scale, 1]);
        var f = new GeneralizedLinearModel(a, [8, 4, 8, 1], new GammaLoss(), Intercept);
        var solution = FrankWolfe.Minimize(f, new Polytope(Rows([1, 1]), [0.5], [Infinity], [-1, 0.1], [1, 1]));
        Assert.Equal(Status.Converged, solution.Status);
        Assert.InRange(solution.Value, 0, f.Evaluate([0, 0.5], new double[2]));
    }

    [Fact]
    public void A_row_of_weight_zero_is_as_good_as_absent()
    {
        var data = JsonSerializer.Deserialize<Counted>(File.ReadAllText(Paths.Case("tables/zero_weight.json")), WithInfinities);
        Solution Fit(double[][] matrix, int[] rows)
        {
            var options = Intercept with { Standardize = true, RowWeights = [.. rows.Select(i => data.RowWeights[i])] };
            var f = new Poisson(Rows([.. rows.Select(i => matrix[i])]), [.. rows.Select(i => data.Counts[i])], options);
            return FrankWolfe.Minimize(f, new Box(data.Lower, data.Upper));
        }

        // The fault hung on the last bits of the data, so the rows are also shaken.
        var random = new Random(1);
        for (int round = 0; round < 20; round++)
        {
            double[][] matrix =
            [
                .. data.Rows.Select(row => row.Select(entry => entry * (1 + round * random.NextDouble() / 200)).ToArray()),
            ];
            Solution with = Fit(matrix, [0, 1, 2, 3, 4, 5]),
                without = Fit(matrix, [0, 1, 3, 4, 5]);
            Assert.Equal((Status.Converged, Status.Converged), (with.Status, without.Status));
            Assert.Equal(without.Value, with.Value, with.Gap + without.Gap + 1e-12);
        }
    }

    [Theory]
    [InlineData(double.MaxValue)]
    [InlineData(1e300)]
    [InlineData(1e160)]
    [InlineData(9e99)]
    [InlineData(float.MaxValue)]
    public void A_bound_that_is_far_away_is_as_good_as_none(double far)
    {
        var f = new LeastSquares(Rows([1], [2], [3]), [10, 20, 30], Intercept);
        IRegion[] regions = [new Box([0], [far]), new Box([-far], [far]), new ProductRegion((new Box([0], [far]), 1))];
        Assert.All(regions.Select(region => FrankWolfe.Minimize(f, region)), solution =>
        {
            Assert.Equal(Status.Converged, solution.Status);
            Assert.Equal(10, solution.X[0], 1e-6);
        });
    }

    [Fact]
    public void A_product_takes_an_open_set()
    {
        var region = new ProductRegion((new Simplex(), 2), (Box.NonNegative(1), 1));
        var solution = FrankWolfe.Minimize(new LeastSquares(Rows([1, 0, 0], [0, 1, 0], [0, 0, 1]), [2, 0, 5]), region);
        AssertConverged(0.5, solution);
        AssertClose([1, 0, 5], solution.X, 1e-9);

        var falling = new Quadratic(Rows([1, 0, 0], [0, 1, 0], [0, 0, 0]), [0, 0, -1]);
        Assert.Equal(Status.Unbounded, FrankWolfe.Minimize(falling, region).Status);
        Assert.Throws<ArgumentException>(() => FrankWolfe.Minimize(falling, region, new Vanilla()));
    }

    /// <summary>The least eigenvalue is 1 − entry, and the start is stationary.</summary>
    [Theory]
    [InlineData(1, Status.Converged)]
    [InlineData(1 + 1.9e-5, Status.Converged)]
    [InlineData(1 + 4.1e-5, Status.NotConvex)]
    [InlineData(3, Status.NotConvex)]
    public void A_matrix_may_be_indefinite_by_the_rounding_of_its_data_in_any_units(double entry, Status expected)
    {
        var region = new Polytope(Rows([1, 1]), [-Infinity], [5], [0, 0], [4, 4]);
        foreach (double unit in new[] { 1, 1e4 })
            Assert.Equal(expected, FrankWolfe.Minimize(new Quadratic(Rows([unit * unit, entry * unit], [entry * unit, 1])), region).Status);
    }

    [Fact]
    public void Curvature_across_an_equation_or_along_a_fixed_variable_does_no_harm()
    {
        var f = new Quadratic(Rows([2, 0], [0, -1]));
        Status On(double[] row, double upper) => FrankWolfe.Minimize(f, new Polytope(Rows(row), [0], [0], [-1, 0], [1, upper])).Status;
        Assert.Equal(Status.Converged, On([1, -1], upper: 1));
        Assert.Equal(Status.NotConvex, On([2, -1], upper: 1));
        Assert.Equal(Status.Converged, On([0, 0], upper: 0));
    }

    private static DenseMatrix Rows(params double[][] rows) => DenseMatrix.FromRows(rows);

    private static void AssertConverged(double value, Solution solution)
    {
        Assert.Equal(Status.Converged, solution.Status);
        Assert.Equal(value, solution.Value, 2e-6 * value);
    }

    private sealed record Counted(double[][] Rows, double[] Counts, double[] RowWeights, double[] Lower, double[] Upper);
}
