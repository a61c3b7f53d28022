using System.Globalization;

namespace RkFw.OrTools.Tests;

public sealed class PolytopeTests : IDisposable
{
    private const double Infinity = double.PositiveInfinity;

    /// <summary>Both say 1 ≤ x + 2y ≤ 4, x − z = 0.5, 0 ≤ x ≤ 3, y whole in 0..5, z free.</summary>
    private const string Lp =
            """
                \ A comment
                Maximize
                 profit: x + 2 y + [ x^2 ] / 2
                Subject To
                 most: x + 2y
                   <= 4
                 least: -x - 2 y <= -1
                 x - z = 5e-1
                Bounds
                 0 <= x <= 3
                 y <= 5
                 z free
                Generals
                 y
                End
                """,
        Mps =
            """
                NAME example
                ROWS
                 N profit
                 L most
                 E tie
                COLUMNS
                 x profit 1 most 1
                 x tie 1
                 M 'MARKER' 'INTORG'
                 y most 2
                 M 'MARKER' 'INTEND'
                 z tie -1
                RHS
                 R most 4 tie 0.5
                RANGES
                 R most 3
                BOUNDS
                 UP B x 3
                 UP B y 5
                 FR B z
                ENDATA
                """;

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("model.lp", Lp)]
    [InlineData("model.mps", Mps)]
    public void A_file_gives_its_polytope(string name, string text)
    {
        var polytope = Polytope.Load(_folder.Write(name, text));
        Assert.Equal(["x", "y", "z"], polytope.Variables);
        var atom = new Atom(3);
        polytope.Minimize([-1, -1.5, 0], atom);
        AssertClose([2, 1, 1.5], atom.ToArray(), 1e-9);
        polytope.Minimize([1, 3, 0], atom);
        AssertClose([1, 0, 0.5], atom.ToArray(), 1e-9);
    }

    [Theory]
    [InlineData("model.lp", Lp, "y <= 5", "y <= five", "line 11")]
    [InlineData("model.lp", Lp, "x - z", "x * z", "line 8")]
    [InlineData("model.lp", Lp, "End", "", "cut short")]
    [InlineData("model.mps", Mps, "y most 2", "y most two", "line 10")]
    [InlineData("model.mps", Mps, "ENDATA", "", "cut short")]
    public void A_bad_file_is_refused_with_its_place(string name, string text, string good, string bad, string place) =>
        Assert.Contains(
            place,
            Assert.Throws<InvalidDataException>(() => Polytope.Load(_folder.Write(name, text.Replace(good, bad)))).Message
        );

    [Fact]
    public void An_empty_set_says_where()
    {
        var a = DenseMatrix.FromRows([
            [1, 1, 0],
            [0, 0, 1],
            [1, -1, 0],
            [1, 0, 0],
        ]);
        string Error(double[] rowLower, double[] rowUpper, double[] lower, double[] upper, params int[] integers) =>
            Assert
                .Throws<ArgumentException>(() =>
                    FrankWolfe.Minimize(Distance([0, 0, 0]), new Polytope(a, rowLower, rowUpper, lower, upper, integers))
                )
                .Message;
        double[] below = [-Infinity, -Infinity, -Infinity],
            above = [Infinity, Infinity, Infinity];

        Assert.Matches("empty: rows 0, 2, 3 ", Error([2, 0, 0, -9], [3, 1, 1, 0.5], below, above));
        Assert.Matches("empty: row 1 ", Error([0, 2, 0, 0], [1, 3, 1, 1], [0, 0, 0], [1, 1, 1]));
        Assert.Matches("empty: variable 2 ", Error([0, 0, 0, 0], [1, 1, 1, 1], [0, 0, 2], [1, 1, 1]));
        Assert.Matches("empty.*whole", Error([1, 0, 0, 0], [1, 1, 0, 1], below, above, 0, 1));
    }

    [Fact]
    public void Solves_share_a_polytope_and_release_their_solvers()
    {
        // The hull of the whole points with 2x + 2y ≤ 3 is the triangle x + y ≤ 1.
        var a = SparseMatrix.FromTriplets([2, 2], [0, 0], [0, 1], 1, 2);
        Polytope plain = new(a, [-Infinity], [3], [0, 0], [Infinity, Infinity]),
            whole = new(a, [-Infinity], [3], [0, 0], [Infinity, Infinity], integers: [0, 1]);
        int alive = Programme.Alive;
        Parallel.For(0, 8, i =>
        {
            var solution = FrankWolfe.Minimize(Distance([2, 2]), i % 2 == 0 ? plain : whole, new() { Start = i < 4 ? null : [0.1, 0.2] });
            Assert.Equal(Status.Converged, solution.Status);
            AssertClose(i % 2 == 0 ? [0.75, 0.75] : [0.5, 0.5], solution.X, 1e-6);
        });
        FrankWolfe.Minimize(Distance([2, 2, 2]), new ProductRegion([(whole, 2), (new Simplex(), 1)]));
        Assert.Equal(alive, Programme.Alive);
        Assert.Throws<ArgumentException>(() => FrankWolfe.Minimize(Distance([2, 2]), whole, new() { Start = [0.7, 0.7] }));
    }

    [Fact]
    public void A_hard_integer_programme_heeds_the_time_limit_and_the_token()
    {
        // A market split: filling several knapsacks at once to the brim takes hours to prove best.
        const int Items = 60;
        var random = new Random(1);
        double[][] a = [.. Enumerable.Range(0, 7).Select(_ => Enumerable.Range(0, Items).Select(_ => (double)random.Next(100)).ToArray())];
        int[] items = [.. Enumerable.Range(0, Items)];
        var polytope = new Polytope(
            DenseMatrix.FromRows(a),
            new double[7],
            [.. a.Select(row => Math.Floor(row.Sum() / 2))],
            new double[Items],
            [.. items.Select(_ => 1.0)],
            items
        );
        var fill = new Objective(Items, (x, gradient) =>
        {
            double sum = 0;
            foreach (int j in items)
                sum += x[j] * (gradient[j] = -a.Sum(row => row[j]));
            return sum;
        });

        var solution = FrankWolfe.Minimize(fill, polytope, new() { TimeLimit = TimeSpan.FromSeconds(0.5), Tolerance = 0 });
        Assert.Equal(Status.TimeLimit, solution.Status);
        Assert.InRange(solution.Value - solution.Gap, double.MinValue, -0.99 * a.Sum(row => row.Sum() / 2));

        using var cancel = new CancellationTokenSource(TimeSpan.FromSeconds(0.3));
        Assert.ThrowsAny<OperationCanceledException>(() => FrankWolfe.Minimize(fill, polytope, new() { Tolerance = 0 }, cancel.Token));
    }

    [SharedTheory]
    [InlineData(1)]
    [InlineData(5)]
    public void The_published_frontier_is_reproduced(int set)
    {
        double[][] Read(string name) =>
            [
                .. File.ReadLines(Paths.Shared($"data/portfolios/{name}{set}.txt"))
                    .Select(line =>
                        line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                            .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))
                            .ToArray()
                    )
                    .Where(cells => cells.Length > 1),
            ];
        double[][] assets = [.. Read("port").Where(cells => cells.Length == 2)];
        int n = assets.Length;
        var covariance = new double[n, n];
        foreach (double[] cells in Read("port")[n..])
        {
            var (i, j) = ((int)cells[0] - 1, (int)cells[1] - 1);
            covariance[i, j] = covariance[j, i] = cells[2] * assets[i][1] * assets[j][1];
        }

        double[] ones = [.. assets.Select(_ => 1.0)];
        var a = DenseMatrix.FromRows([ones, [.. assets.Select(asset => asset[0])]]);
        var risk = new Quadratic(DenseMatrix.FromArray(covariance));
        foreach (double[] point in Read("portef").Where((_, k) => k % 20 == 0 || k == 1999))
        {
            var solution = FrankWolfe.Minimize(risk, new Polytope(a, [1, point[0]], [1, Infinity], new double[n], ones));
            Assert.Equal(Status.Converged, solution.Status);
            Assert.Equal(point[1], 2 * solution.Value, 1e-8);
        }
    }

    private static LeastSquares Distance(double[] to) =>
        new(DenseMatrix.FromRows([.. to.Select((_, i) => to.Select((_, j) => i == j ? 1.0 : 0).ToArray())]), to);
}
