using MathNet.Numerics.LinearAlgebra;

namespace RkFw.Tests;

public class MatrixCompletionTests
{
    private static readonly int[] Cells = [.. Enumerable.Range(0, 30).Where(cell => cell % 4 != 1).Reverse()];
    private static readonly double[] Values = new Random(1).Gaussians(Cells.Length);
    private static readonly MatrixCompletion Observed = new(
        Values,
        [.. Cells.Select(cell => cell / 6)],
        [.. Cells.Select(cell => cell % 6)],
        5,
        6
    );

    public static TheoryData<string> Names => MethodNames;

    [Theory]
    [MemberData(nameof(Names))]
    public void Factors_are_feasible_reproduce_x_and_agree_with_a_solve_on_the_full_matrix(string name)
    {
        var selection = DenseMatrix.FromRowMajor(
            [.. Cells.SelectMany(cell => Enumerable.Range(0, 30).Select(j => j == cell ? 1.0 : 0))],
            Cells.Length,
            30
        );
        var full = FrankWolfe.Minimize(new LeastSquares(selection, Values), new NuclearBall(5, 6, 4));
        var solution = FrankWolfe.Minimize(Observed, new NuclearBall(5, 6, 4), Named(name), new() { MaxIterations = 200 });
        var matrix = CreateMatrix.Dense(5, 6, (i, j) => solution.Factors[i, j]);

        Assert.InRange(matrix.Svd(false).S.Sum(), 0, 4 + 1e-9);
        AssertClose(solution.X, Cells.Select(cell => matrix[cell / 6, cell % 6]), 1e-10);
        Assert.InRange(solution.Value - full.Value, -full.Gap, Math.Min(solution.Gap, 0.05));
    }

    [Fact]
    public void A_path_starts_each_radius_from_the_last_factors()
    {
        var path = FrankWolfe.Path(Observed, radius => new NuclearBall(5, 6, radius), [2, 4], new() { RecordTrace = true });
        Assert.Equal(path[0].Value, path[1].Trace[0].Value, 1e-12);
        Assert.Equal(FrankWolfe.Minimize(Observed, new NuclearBall(5, 6, 4)).Value, path[1].Value, 1e-4);
    }

    [Fact]
    public void A_matrix_too_large_to_form_is_completed()
    {
        var corner = new MatrixCompletion([3, 4], [0, 0], [5, 99_999], 100_000, 100_000);
        var solution = FrankWolfe.Minimize(corner, new NuclearBall(100_000, 100_000, 2.5));
        AssertClose([1.5, 2, 0], [solution.Factors[0, 5], solution.Factors[0, 99_999], solution.Factors[7, 7]], 1e-9);
    }

    [Fact]
    public void Only_the_matching_nuclear_ball_will_do()
    {
        Assert.Contains(
            "needs a NuclearBall",
            Assert.Throws<ArgumentException>(() => FrankWolfe.Minimize(Observed, new L1Ball(1))).Message
        );
        Assert.Contains(
            "dimensions differ",
            Assert.Throws<ArgumentException>(() => FrankWolfe.Minimize(Observed, new NuclearBall(6, 5, 1))).Message
        );
    }
}
