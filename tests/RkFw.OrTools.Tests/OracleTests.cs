using MathNet.Numerics.LinearAlgebra;

namespace RkFw.OrTools.Tests;

public class OracleTests
{
    private const double Infinity = double.PositiveInfinity;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_oracle_finds_the_best_of_the_enumerated_vertices(bool isInteger)
    {
        for (int seed = 0; seed < (isInteger ? 40 : 150); seed++)
        {
            var random = new Random(seed);
            int n = random.Next(2, 5);

            // Rows through or near a whole point, so that the set has one, and many degenerate vertices.
            double[] inside = Draw(n, () => random.Next(-2, 3));
            double[][] a = [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => Draw(n, () => random.Next(-3, 4)))];
            double Room() => new[] { 0, 0.5, 2, Infinity }[random.Next(4)];
            double[] rowLower = [.. a.Select(row => Dot(row, inside) - Room())],
                rowUpper = [.. a.Select(row => Dot(row, inside) + Room())];

            // The box −2..2 is given as bounds, or as rows on free variables.
            double[][] all = [.. a, .. Enumerable.Range(0, n).Select(j => Enumerable.Range(0, n).Select(k => j == k ? 1.0 : 0).ToArray())];
            double[] least = [.. rowLower, .. Draw(n, () => -2)],
                most = [.. rowUpper, .. Draw(n, () => 2)];
            bool Holds(double[] x) =>
                all.Index().All(row => Dot(row.Item, x) >= least[row.Index] - 1e-9 && Dot(row.Item, x) <= most[row.Index] + 1e-9);
            double[][] vertices = [.. (isInteger ? Lattice(n) : Corners(all, least, most)).Where(Holds)];

            double rowScale = Math.Pow(10, random.Next(-9, 10)),
                unit = isInteger ? 1 : Math.Pow(10, random.Next(-6, 4)),
                box = seed % 2 == 0 ? 2 * unit : Infinity;
            int rows = seed % 2 == 0 ? a.Length : all.Length;
            var polytope = new Polytope(
                DenseMatrix.FromRows([.. all[..rows].Select(row => Times(row, rowScale))]),
                Times(least[..rows], rowScale * unit),
                Times(most[..rows], rowScale * unit),
                Draw(n, () => -box),
                Draw(n, () => box),
                isInteger ? [.. Enumerable.Range(0, n)] : []
            );

            var atom = new Atom(n);
            foreach (double scale in new[] { 1, 1e-200, 1e200, 1e-12, 0 })
            {
                double[] costs = Draw(n, () => (random.NextDouble() - 0.5) * Math.Pow(10, -5 * random.Next(3)));
                polytope.Minimize(Times(costs, scale), atom);
                double[] found = Times(atom.ToArray(), 1 / unit);
                Assert.True(Holds(found), $"seed {seed}");
                if (scale == 0)
                    continue;
                double excess = (Dot(costs, found) - vertices.Min(vertex => Dot(costs, vertex))) / costs.Max(Math.Abs),
                    slack = atom.Slack / scale / unit / costs.Max(Math.Abs);
                Assert.True(excess <= slack + 1e-14 && slack <= 1e-10, $"seed {seed}, scale {scale}: excess {excess}, slack {slack}");
            }
        }
    }

    [Fact]
    public void A_second_call_starts_from_the_last_basis()
    {
        var random = new Random(1);
        double[][] a = [.. Enumerable.Range(0, 30).Select(_ => Draw(60, random.NextDouble))];
        var constraints = Constraints.Of(
            DenseMatrix.FromRows(a),
            Draw(30, () => 0),
            Draw(30, () => 1),
            Draw(60, () => 0),
            Draw(60, () => 1),
            []
        );
        using var oracle = new PolytopeOracle(new(constraints, default));
        double[] costs = Draw(60, () => -1 - 0.1 * random.NextDouble());
        oracle.Solve(costs, new(60));
        long cold = oracle.Pivots;
        oracle.Solve([.. costs.Select(cost => cost + 1e-4 * random.NextDouble())], new(60));
        Assert.InRange(oracle.Pivots, 0, cold / 5);
    }

    private static double[] Draw(int count, Func<double> next) => [.. Enumerable.Range(0, count).Select(_ => next())];

    private static double[] Times(double[] v, double factor) => [.. v.Select(entry => entry * factor)];

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();

    private static IEnumerable<double[]> Lattice(int n) =>
        n == 0
            ?
            [
                [],
            ]
            : Lattice(n - 1).SelectMany(start => Enumerable.Range(-2, 5).Select(last => (double[])[.. start, last]));

    /// <summary>Every point at which n independent bounds are met exactly.</summary>
    private static IEnumerable<double[]> Corners(double[][] rows, double[] least, double[] most)
    {
        var planes = rows.Zip(least).Concat(rows.Zip(most)).Where(plane => double.IsFinite(plane.Second)).ToArray();
        for (uint choice = 0; choice < 1u << planes.Length; choice++)
        {
            if (uint.PopCount(choice) != rows[0].Length)
                continue;
            var chosen = planes.Where((_, i) => (choice >> i & 1) == 1).ToArray();
            var matrix = Matrix<double>.Build.DenseOfRowArrays(chosen.Select(plane => plane.First));
            if (Math.Abs(matrix.Determinant()) > 0.5)
                yield return [.. matrix.Solve(Vector<double>.Build.DenseOfEnumerable(chosen.Select(plane => plane.Second)))];
        }
    }
}
