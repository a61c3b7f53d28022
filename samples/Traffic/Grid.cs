namespace Traffic;

/// <summary>A congested town of 2,500 links: two-way streets on a grid, a bypass, and trips between all pairs of 100 zones.</summary>
internal static class Grid
{
    private const int Width = 26,
        Height = 25,
        Nodes = Width * Height,
        Zones = 100;

    public static Network Build(int seed)
    {
        var random = new Random(seed);
        List<Link> links = [];
        for (int node = 0; node < Nodes; node++)
        {
            if (node % Width < Width - 1)
                AddRoad(node, node + 1, minutes: 1 + random.NextDouble());
            if (node + Width < Nodes)
                AddRoad(node, node + Width, minutes: 1 + random.NextDouble());
        }

        AddRoad(0, Nodes - 1, minutes: 20);
        int[] zones = [.. Enumerable.Range(0, Nodes).OrderBy(_ => random.Next()).Take(Zones)];
        return new(Nodes, FirstThroughNode: 0, [.. links], [.. zones.Select(TripsFrom)]);

        // The usual curve: a road at its capacity is 15% slower than an empty one.
        void AddRoad(int from, int to, double minutes)
        {
            var link = new Link(from, to, Capacity: 500 + 1000 * random.NextDouble(), minutes, Delay: 0.15 * minutes, Power: 4);
            links.AddRange(link, link with { From = to, To = from });
        }

        Demand TripsFrom(int origin)
        {
            double[] trips = new double[Nodes];
            foreach (int zone in zones)
                trips[zone] = zone == origin ? 0 : 20 * random.NextDouble();
            return new(origin, trips);
        }
    }
}
