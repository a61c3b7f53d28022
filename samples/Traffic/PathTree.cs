using System.Runtime.InteropServices;

namespace Traffic;

/// <summary>The shortest paths from one origin. All its destinations share one search, so a tree serves one solve at a time.</summary>
internal sealed class PathTree(Network network, int origin)
{
    private readonly double[] _costs = new double[network.Links.Length],
        _least = new double[network.Nodes];
    private readonly int[] _via = new int[network.Nodes];

    public int Searches { get; private set; }

    /// <summary>Runs Dijkstra's method, unless the costs are those of the last search.</summary>
    public void Update(ReadOnlySpan<double> costs)
    {
        if (Searches > 0 && MemoryMarshal.AsBytes(costs).SequenceEqual(MemoryMarshal.AsBytes(_costs.AsSpan())))
            return;

        Searches++;
        costs.CopyTo(_costs);
        Array.Fill(_least, double.PositiveInfinity);
        _least[origin] = 0;
        PriorityQueue<int, double> queue = new([(origin, 0.0)]);
        while (queue.TryDequeue(out int node, out double cost))
        {
            bool mayPass = node >= network.FirstThroughNode || node == origin;
            if (cost > _least[node] || !mayPass)
                continue;

            foreach (int link in network.Exits[node])
            {
                int next = network.Links[link].To;
                if (cost + costs[link] < _least[next])
                {
                    (_least[next], _via[next]) = (cost + costs[link], link);
                    queue.Enqueue(next, _least[next]);
                }
            }
        }
    }

    /// <summary>The links of the shortest path, last first.</summary>
    public IEnumerable<int> LinksTo(int destination)
    {
        if (double.IsInfinity(_least[destination]))
        {
            throw new InvalidDataException(
                $"There are trips from node {network.Numbers[origin]} to node {network.Numbers[destination]}, but no route."
            );
        }
        for (int node = destination; node != origin; node = network.Links[_via[node]].From)
            yield return _via[node];
    }
}
