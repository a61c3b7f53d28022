namespace RkFw.Tests;

public class TransportTests
{
    /// <summary>A plan is cheapest just if its residual graph has no negative cycle, which Floyd and Warshall's method finds.</summary>
    public static double MostNegativeCycle(double[] costs, double[] plan, int m, int n)
    {
        var path = new decimal?[m + n, m + n];
        for (int e = 0; e < plan.Length; e++)
        {
            path[e / n, m + e % n] = (decimal)costs[e];
            path[m + e % n, e / n] = plan[e] > 0 ? -(decimal)costs[e] : null;
        }

        var nodes = Enumerable.Range(0, m + n).ToArray();
        foreach (int via in nodes)
        {
            foreach (var (i, j) in nodes.SelectMany(i => nodes.Select(j => (i, j))))
            {
                if (path[i, via] + path[via, j] is { } length && !(path[i, j] <= length))
                    path[i, j] = length;
            }

            if (nodes.Min(i => path[i, i]) is < 0 and decimal cycle)
                return (double)cycle;
        }

        return 0;
    }

    [Fact]
    public void Every_plan_is_feasible_and_cheapest_whether_cold_or_warm()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 400; trial++)
        {
            int m = random.Next(1, 14),
                n = random.Next(1, 14);
            double[] Masses(int size)
            {
                double[] masses =
                [
                    .. Enumerable
                        .Range(0, size)
                        .Select(i =>
                            (trial % 3) switch
                            {
                                0 => 1,
                                1 => random.Next(i == 0 ? 1 : 0, 3),
                                _ => random.NextDouble(),
                            }
                        ),
                ];
                return [.. masses.Select(mass => mass / masses.Sum())];
            }

            double[] p = Masses(m),
                q = Masses(n);
            var (region, atom) = (new TransportPolytope(p, q), new Atom(m * n));
            for (int call = 0; call < 3; call++)
            {
                // Whole multiples of powers of two add up exactly in decimal, or tie.
                double[] costs =
                [
                    .. Enumerable
                        .Range(0, m * n)
                        .Select(_ =>
                            random.Next(-3, trial % 2 == 0 ? 3 : 1000) * (trial % 5 == 0 ? Math.ScaleB(1, 10 * random.Next(4)) : 1)
                        ),
                ];
                double scale = Math.ScaleB(1, random.Next(-40, 40));
                atom.Clear();
                region.Minimize([.. costs.Select(cost => cost * scale)], atom);
                double[] plan = atom.ToArray();
                Assert.All(plan, entry => Assert.True(entry >= 0));
                Assert.All(Enumerable.Range(0, m), i => Assert.Equal(p[i], plan.Skip(i * n).Take(n).Sum(), 1e-15));
                Assert.All(Enumerable.Range(0, n), j => Assert.Equal(q[j], plan.Where((_, e) => e % n == j).Sum(), 1e-15));
                Assert.Equal(0, MostNegativeCycle(costs, plan, m, n));
            }
        }
    }

    [Fact]
    public void A_huge_cost_that_must_be_paid_does_not_hide_tiny_ones()
    {
        var atom = new Atom(9);
        new TransportPolytope([1, 1, 1], [1, 1, 1]).Minimize([1e12, 1e12, 1e12, 1e12, 2e-12, 1e-12, 1e12, 1e-12, 2e-12], atom);
        Assert.Equal([1, 0, 0, 0, 0, 1, 0, 1, 0], atom.ToArray());
    }

    [Fact]
    public void Totals_may_differ_by_rounding_and_no_more()
    {
        var atom = new Atom(3);
        new TransportPolytope([1], [0.1f, 0.2f, 0.7f]).Minimize([1, 2, 3], atom);
        Assert.Equal(1, atom.ToArray().Sum(), 1e-15);
        Assert.Contains("total", Assert.Throws<ArgumentException>(() => new TransportPolytope([1], [0.5, 0.6])).Message);
        Assert.ThrowsAny<ArgumentException>(() => new TransportPolytope([1], [1.5, -0.5]));
        Assert.Contains(
            "1",
            Assert.ThrowsAny<Exception>(() => new TransportPolytope([2], [1, 1]).Minimize([0, double.NaN], new Atom(2))).Message
        );
    }

    [Fact]
    public void Plain_transport_on_a_line_moves_the_points_in_order()
    {
        double[] from = [3, 0, 1],
            to = [2, 7, 4],
            costs = [.. from.SelectMany(a => to.Select(b => (a - b) * (a - b)))];
        var f = new Objective(9, (x, gradient) =>
        {
            costs.CopyTo(gradient);
            return Vectors.Dot(x, costs);
        });
        var solution = FrankWolfe.Minimize(f, new TransportPolytope([1, 1, 1], [1, 1, 1]));
        Assert.Equal((Status.Converged, 4.0 + 9 + 16), (solution.Status, solution.Value));
    }
}
