namespace Traffic;

/// <summary>A one-way road, whose cost follows the curve of the US Bureau of Public Roads: Free + Delay·(flow / Capacity)^Power.</summary>
internal sealed record Link(int From, int To, double Capacity, double Free, double Delay, double Power)
{
    public double Cost(double flow) => Free + Congestion(flow);

    /// <summary>The cost's integral from 0, which is the link's share of Beckmann's potential.</summary>
    public double Potential(double flow) => flow * (Free + Congestion(flow) / (Power + 1));

    /// <summary>The cost's derivative.</summary>
    public double Slope(double flow) => Delay * Power == 0 ? 0 : Delay * Power / Capacity * Math.Pow(flow / Capacity, Power - 1);

    private double Congestion(double flow) => Delay == 0 ? 0 : Delay * Math.Pow(flow / Capacity, Power);
}

/// <summary>The trips from one node to each node.</summary>
internal sealed record Demand(int Origin, double[] Trips);

/// <summary>Roads between nodes that count from 0. No route passes through a node below <paramref name="FirstThroughNode"/>.</summary>
internal sealed record Network(int Nodes, int FirstThroughNode, Link[] Links, Demand[] Demands)
{
    /// <summary>What the user calls each node.</summary>
    public double[] Numbers { get; init; } = [.. Enumerable.Range(1, Nodes).Select(number => (double)number)];

    /// <summary>The links that leave each node.</summary>
    public int[][] Exits { get; } = ExitsOf(Nodes, Links);

    private static int[][] ExitsOf(int nodes, Link[] links)
    {
        var exits = Enumerable.Range(0, links.Length).ToLookup(link => links[link].From);
        return [.. Enumerable.Range(0, nodes).Select(node => exits[node].ToArray())];
    }
}
