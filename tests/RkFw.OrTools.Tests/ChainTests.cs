namespace RkFw.OrTools.Tests;

public class ChainTests
{
    /// <summary>The data curve down by more than is allowed. So the fit is the parabola at that limit, plus the least-squares line of the rest.</summary>
    [Theory]
    [InlineData(0, double.PositiveInfinity, false)]
    [InlineData(-0.5, 0.5, false)]
    [InlineData(0, double.PositiveInfinity, true)]
    public void A_long_chain_of_second_differences_is_solved_on_its_face(double least, double most, bool asModel)
    {
        const int N = 20_000;
        double[] t = [.. Enumerable.Range(0, N).Select(i => (i - (N - 1) / 2.0) / N)],
            y = [.. t.Select(at => at - 3 * at * at)],
            rest = [.. y.Zip(t, (value, at) => value - least / 2 * at * at)];
        double mean = rest.Average(),
            slope = Vectors.Dot(rest, t) / Vectors.Dot(t, t);
        int[] counting = [.. Enumerable.Range(0, N + 1)];
        var identity = SparseMatrix.FromCompressedColumns(Vectors.Filled(N, 1), counting[..N], counting, N, N);
        var differences = SparseMatrix.FromCompressedRows(
            [.. counting[..(N - 2)].SelectMany(_ => new[] { 1.0, -2, 1 })],
            [.. counting[..(N - 2)].SelectMany(i => counting[i..(i + 3)])],
            [.. counting[..(N - 1)].Select(i => 3 * i)],
            N - 2,
            N
        );
        var shapes = new Polytope(
            differences,
            Vectors.Filled(N - 2, least / N / N),
            Vectors.Filled(N - 2, most / N / N),
            Vectors.Filled(N, double.NegativeInfinity),
            Vectors.Filled(N, double.PositiveInfinity)
        );

        var solution = FrankWolfe.Minimize(
            asModel ? new LeastSquares(identity, y) : new Quadratic(identity, [.. y.Select(value => -value)]),
            shapes
        );
        Assert.Equal((Status.Converged, "faces"), (solution.Status, solution.Route));
        Assert.InRange(t.Select((at, i) => Math.Abs(solution.X[i] - (mean + slope * at + least / 2 * at * at))).Max(), 0, 1e-4);
    }
}
