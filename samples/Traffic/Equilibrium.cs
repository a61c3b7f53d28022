using RkFw;

namespace Traffic;

/// <summary>The flows at which no driver has a cheaper route, which minimise Beckmann's potential.</summary>
/// <param name="Solution">The flows and their potential.</param>
/// <param name="RelativeGap">The share of the total cost that drivers would save on their best routes.</param>
/// <param name="Sweeps">How many shortest-path searches were made from each origin.</param>
internal sealed record Equilibrium(Solution Solution, double RelativeGap, int Sweeps)
{
    public const double Goal = 1e-8;

    public static Equilibrium Of(Network network)
    {
        double relativeGap = double.NaN;
        var options = new SolveOptions
        {
            Tolerance = 0,
            Callback = progress =>
            {
                relativeGap = progress.Gap == 0 ? 0 : progress.Gap / progress.GradientDotX;
                return relativeGap > Goal;
            },
        };

        // With a block for each pair of nodes, the solver can move one pair's traffic and leave the others'. A block for each origin
        // also converges, but its atoms are whole trees, and it takes hundreds of sweeps to collect enough of them.
        PathTree[] trees = [.. network.Demands.Select(demand => new PathTree(network, demand.Origin))];
        var pairs =
            from entry in network.Demands.Zip(trees)
            from destination in Enumerable.Range(0, network.Nodes)
            where entry.First.Trips[destination] > 0
            select new Routes(entry.Second, destination, entry.First.Trips[destination]);
        var solution = FrankWolfe.Minimize(Potential(network.Links), new SumRegion(pairs), options);
        return new(solution, relativeGap, trees.Max(tree => tree.Searches));
    }

    private static Objective Potential(Link[] links) =>
        new(links.Length, (flows, costs) =>
        {
            double sum = 0;
            for (int i = 0; i < links.Length; i++)
            {
                costs[i] = links[i].Cost(flows[i]);
                sum += links[i].Potential(flows[i]);
            }

            return sum;
        })
        {
            HessianDiagonal = (flows, slopes) =>
            {
                for (int i = 0; i < links.Length; i++)
                    slopes[i] = links[i].Slope(flows[i]);
            },
        };
}
