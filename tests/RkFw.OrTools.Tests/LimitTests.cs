namespace RkFw.OrTools.Tests;

public class LimitTests
{
    /// <summary>A market split problem, in which 0 is feasible and the best point takes branch and bound hours to prove.</summary>
    [Fact]
    public void An_integer_oracle_that_runs_out_of_time_ends_the_solve_at_the_time_limit()
    {
        const int Rows = 6,
            Columns = 60;
        var random = new Random(1);
        double[][] a =
        [
            .. Enumerable.Range(0, Rows).Select(_ => Enumerable.Range(0, Columns).Select(_ => (double)random.Next(100)).ToArray()),
        ];
        var polytope = new Polytope(
            DenseMatrix.FromRows(a),
            new double[Rows],
            [.. a.Select(row => Math.Floor(row.Sum() / 2))],
            new double[Columns],
            [.. Enumerable.Repeat(1.0, Columns)],
            [.. Enumerable.Range(0, Columns)]
        );
        double[] costs = [.. Enumerable.Range(0, Columns).Select(j => -a.Sum(row => row[j]))];
        var linear = new Objective(Columns, (x, gradient) =>
        {
            costs.CopyTo(gradient);
            return Dot(costs, x.ToArray());
        });

        Assert.Equal(Status.TimeLimit, FrankWolfe.Minimize(linear, polytope, new() { TimeLimit = TimeSpan.FromSeconds(1) }).Status);
    }

    /// <summary>The least of ½‖x‖² − (1, 2, 3) · x with x₀ + x₁ + x₂ ≤ 3 is −5.5, at (0, 1, 2). The default start is a far vertex.</summary>
    [Theory]
    [InlineData(1e2)]
    [InlineData(1e6)]
    public void A_far_vertex_as_the_start_does_not_loosen_the_tolerance(double bound)
    {
        var polytope = new Polytope(
            DenseMatrix.FromRows([
                [1, 1, 1],
            ]),
            [double.NegativeInfinity],
            [3],
            [-bound, -bound, -bound],
            [bound, bound, bound]
        );
        var solution = FrankWolfe.Minimize(
            new Quadratic(
                DenseMatrix.FromRows([
                    [1, 0, 0],
                    [0, 1, 0],
                    [0, 0, 1],
                ]),
                [-1, -2, -3]
            ),
            polytope
        );

        Assert.Equal(Status.Converged, solution.Status);
        Assert.Equal(-5.5, solution.Value, 1e-5);
    }
}
