using static RkFw.Tests.NonConvexTests;

namespace RkFw.Tests;

public class GraphMatchingTests
{
    [Fact]
    public void A_matching_keeps_its_pairs_has_its_cost_and_gains_by_no_exchange()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            int m = random.Next(1, 12),
                n = trial % 2 == 0 ? m : random.Next(1, 12),
                known = trial % 3 == 0 ? Math.Min(2, Math.Min(m, n)) : 0;
            double[] a = Entries(random, m, trial % 4 < 2),
                b = Entries(random, n, trial % 8 < 4);
            var options = new MatchingOptions
            {
                Maximize = trial % 5 < 2,
                Seed = trial,
                FixedPairs = [.. Enumerable.Range(0, known).Select(i => (i, n - 1 - i))],
            };
            var matching = GraphMatching.Solve(Square(a), Square(b), options);

            int[] found = matching.Permutation;
            double Cost(int[] to) =>
                a.Index()
                    .Where(e => to[e.Index / m] >= 0 && to[e.Index % m] >= 0)
                    .Sum(e => e.Item * b[to[e.Index / m] * n + to[e.Index % m]]);
            Assert.Equal(Math.Min(m, n), found.Where(node => node >= 0).Distinct().Count());
            Assert.All(options.FixedPairs, pair => Assert.Equal(pair.Second, found[pair.First]));
            Assert.Equal(Cost(found), matching.Cost, 1e-12);
            Assert.Equal(found, GraphMatching.Solve(Square(a), Square(b), options with { MaxThreads = 1 }).Permutation);
            foreach (
                var (r, s) in Enumerable.Range(known, m - known).SelectMany(r => Enumerable.Range(known, r - known).Select(s => (r, s)))
            )
            {
                int[] exchanged = [.. found];
                (exchanged[r], exchanged[s]) = (found[s], found[r]);
                Assert.True((options.Maximize ? -1 : 1) * (Cost(exchanged) - matching.Cost) > -1e-10);
            }
        }
    }

    [Fact]
    public void A_shuffled_graph_is_recovered()
    {
        var random = new Random(2);
        double[] a = [.. Enumerable.Range(0, 70 * 70).Select(_ => random.Next(5) == 0 ? 1.0 : 0)],
            b = new double[a.Length];
        int[] shuffle = [.. Enumerable.Range(0, 70)];
        random.Shuffle(shuffle);
        for (int e = 0; e < a.Length; e++)
            b[shuffle[e / 70] * 70 + shuffle[e % 70]] = a[e];
        Assert.Equal(shuffle, GraphMatching.Solve(Square(a), Square(b), new() { Maximize = true }).Permutation);
    }

    [Fact]
    public void Bad_input_is_named()
    {
        var two = Square([0, 1, 1, 0]);
        Assert.Contains(
            "square",
            Assert.Throws<ArgumentException>(() => GraphMatching.Solve(DenseMatrix.FromRowMajor([1, 2], 1, 2), two)).Message
        );
        Assert.Contains(
            "Node 0",
            Assert.Throws<ArgumentException>(() => GraphMatching.Solve(two, two, new() { FixedPairs = [(0, 0), (0, 1)] })).Message
        );
        Assert.Contains("too large", Assert.Throws<ArgumentException>(() => GraphMatching.Solve(Square([1e200]), Square([1e200]))).Message);
        Assert.ThrowsAny<OperationCanceledException>(() => GraphMatching.Solve(two, two, cancellationToken: new(canceled: true)));
    }
}
