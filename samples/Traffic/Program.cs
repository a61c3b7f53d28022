// Braess's paradox: a new road can slow everyone down. Drivers settle where no one has a faster route,
// which is the minimum of Beckmann's potential over all flows. That set's oracle is a shortest path.
using RkFw;

const double Drivers = 6;

// Nodes are numbered in the direction of travel, from 0 to 3. A road takes Free + Congestion × flow minutes.
Road[] roads = [new(0, 1, 0, 10), new(0, 2, 50, 1), new(1, 3, 50, 1), new(2, 3, 0, 10)];
Road shortcut = new(1, 2, 10, 1);

double before = TripTime(roads),
    after = TripTime([.. roads, shortcut]);
Console.WriteLine($"A trip takes {before:F2} minutes without the shortcut, and {after:F2} with it.");

// The known equilibria have three drivers on each of two routes, and two on each of three.
return Math.Abs(before - 83) < 1e-6 && Math.Abs(after - 92) < 1e-6 ? 0 : 1;

static double TripTime(Road[] network)
{
    var potential = new Objective(network.Length, (flow, time) =>
    {
        double sum = 0;
        for (int i = 0; i < network.Length; i++)
        {
            time[i] = network[i].Minutes(flow[i]);
            sum += flow[i] * (network[i].Free + time[i]) / 2;
        }

        return sum;
    });

    double[] flows = FrankWolfe.Minimize(potential, new Flows(network, Drivers), new() { Tolerance = 1e-10 }).X;
    return network.Zip(flows, (road, flow) => flow * road.Minutes(flow)).Sum() / Drivers;
}

internal sealed record Road(int From, int To, double Free, double Congestion)
{
    public double Minutes(double flow) => Free + Congestion * flow;
}

/// <summary>All ways to send the drivers from the first node to the last.</summary>
internal sealed class Flows(Road[] roads, double drivers) : IRegion
{
    /// <summary>The gradient holds the roads' travel times, so the best atom sends everyone along the shortest path.</summary>
    public void Minimize(ReadOnlySpan<double> gradient, Atom atom)
    {
        int last = roads.Max(road => road.To);
        double[] time = [0, .. Enumerable.Repeat(double.PositiveInfinity, last)];
        int[] via = new int[last + 1];
        foreach (var (i, road) in roads.Index().OrderBy(entry => entry.Item.From))
        {
            if (time[road.From] + gradient[i] < time[road.To])
                (time[road.To], via[road.To]) = (time[road.From] + gradient[i], i);
        }

        for (int node = last; node != 0; node = roads[via[node]].From)
            atom.Add(via[node], drivers);
    }
}
