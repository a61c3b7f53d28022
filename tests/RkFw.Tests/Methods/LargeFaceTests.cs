using MathNet.Numerics.LinearAlgebra;

namespace RkFw.Tests;

/// <summary>Fits that are large enough for the rounded copy, the band and the change of correction.</summary>
public class LargeFaceTests
{
    [Theory]
    [InlineData(0, false)]
    [InlineData(0.95, false)]
    [InlineData(0.95, true)]
    public void A_roomy_box_gives_the_normal_equations_answer(double correlation, bool rowMajor)
    {
        const int Rows = 2003,
            Columns = 137;
        var random = new Random(1);
        var a = CreateMatrix.Dense(Rows, Columns, random.Gaussians(Rows * Columns));
        for (int j = 1; j < Columns; j++)
            a.SetColumn(j, correlation * a.Column(j - 1) + Math.Sqrt(1 - correlation * correlation) * a.Column(j));
        var y = a * CreateVector.Dense(random.Gaussians(Columns)) + CreateVector.Dense(random.Gaussians(Rows));
        double[] weights = [.. y.Select(_ => 0.5 + random.NextDouble())];
        var whole = a.InsertColumn(Columns, CreateVector.Dense(Rows, 1.0));
        var weighted = whole.MapIndexed((i, _, entry) => weights[i] * entry);
        double[] expected = [.. weighted.TransposeThisAndMultiply(whole).Solve(weighted.TransposeThisAndMultiply(y)).Take(Columns)];

        // Scales beyond the range of floats, and offsets, change only the units of the answer.
        double[] scales = [.. expected.Select((_, j) => Math.Pow(10, 50 * (j % 3 - 1)))];
        a.MapIndexedInplace((_, j, entry) => (entry + 100) * scales[j]);
        var matrix = rowMajor
            ? DenseMatrix.FromRowMajor(a.ToRowMajorArray(), Rows, Columns)
            : DenseMatrix.FromColumnMajor(a.ToColumnMajorArray(), Rows, Columns);
        var model = new LeastSquares(matrix, y.ToArray(), new() { Intercept = true, RowWeights = weights });
        var box = new Box([.. scales.Select(scale => -10 / scale)], [.. scales.Select(scale => 10 / scale)]);
        var solution = FrankWolfe.Minimize(model, box, new() { Tolerance = 1e-10 });
        Assert.Equal(Status.Converged, solution.Status);
        AssertClose(expected, solution.X.Zip(scales, (entry, scale) => entry * scale), 1e-7);
    }

    /// <summary>Most directions are all but flat, so Newton steps run far along the sphere.</summary>
    [Fact]
    public void A_nearly_low_rank_logistic_fit_on_a_ball_takes_few_gradients()
    {
        var random = new Random(1);
        var a = CreateMatrix.Dense(600, 8, random.Gaussians(4800)) * CreateMatrix.Dense(8, 200, random.Gaussians(1600));
        a += 1e-3 * CreateMatrix.Dense(600, 200, random.Gaussians(120_000));
        double[] labels = [.. a.Column(0).Select(score => score + 2 * random.Gaussian() > 0 ? 1.0 : -1)];
        var model = new Logistic(
            DenseMatrix.FromColumnMajor(a.ToColumnMajorArray(), 600, 200),
            labels,
            new() { Intercept = true, Standardize = true }
        );
        var solution = FrankWolfe.Minimize(model, new LpBall(2, 10));
        Assert.Equal(Status.Converged, solution.Status);
        Assert.InRange(solution.GradientCalls, 1, 25);
    }

    /// <summary>Steps are often cut short there, and so end just inside the boundary. The larger matrix has a rounded copy.</summary>
    [Fact]
    public void A_nearly_low_rank_fit_on_a_group_ball_takes_few_gradients() => ForAll(12, random =>
        {
            var (rows, columns) = random.Next(4) == 0 ? (1400, 200) : (200, 100);
            var a = CreateMatrix.Dense(rows, 5, random.Gaussians(5 * rows)) * CreateMatrix.Dense(5, columns, random.Gaussians(5 * columns));
            a += 0.02 * CreateMatrix.Dense(rows, columns, random.Gaussians(rows * columns));
            double[] labels = [.. a.Column(0).Select(score => score + 2 * random.Gaussian() > 0 ? 1.0 : -1)];
            var matrix = DenseMatrix.FromColumnMajor((a + random.Next(3)).ToColumnMajorArray(), rows, columns);
            var options = new ModelOptions { Intercept = random.Next(2) == 0 };
            LinearModel model = random.Next(3) == 0 ? new LeastSquares(matrix, labels, options) : new Logistic(matrix, labels, options);
            var solution = FrankWolfe.Minimize(model, new GroupNormBall([.. Enumerable.Range(0, columns).Select(j => j / 10)], 5));
            Assert.Equal(Status.Converged, solution.Status);
            Assert.InRange(solution.GradientCalls, 1, 20);
        });

    /// <summary>On the identity the answer is the target shrunk by a threshold.</summary>
    [Fact]
    public void A_crowded_lasso_ends_at_the_soft_threshold_and_in_its_atoms()
    {
        const int Size = 2500;
        double[] y = new Random(1).Gaussians(Size),
            expected = [.. y.Select(entry => Math.CopySign(Math.Max(0, Math.Abs(entry) - 0.1), entry))];
        int[] diagonal = [.. Enumerable.Range(0, Size)];
        var identity = SparseMatrix.FromTriplets([.. y.Select(_ => 1.0)], diagonal, diagonal, Size, Size);
        var solution = FrankWolfe.Minimize(new LeastSquares(identity, y), new L1Ball(expected.Sum(Math.Abs)));
        AssertClose(expected, solution.X, 1e-8);
        Assert.Equal(expected.Count(entry => entry != 0), solution.Atoms.Count(share => share.Weight > 1e-12));
    }
}
