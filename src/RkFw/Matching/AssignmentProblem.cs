namespace RkFw;

/// <summary>A quadratic assignment among the nodes that are not fixed, padded to one size. Their edges to the fixed ones are a linear cost.</summary>
internal sealed class AssignmentProblem
{
    private readonly SquareMatrix _a,
        _b;
    private readonly IReadOnlyList<(int First, int Second)> _fixed;
    private readonly int[] _firsts,
        _seconds;

    public AssignmentProblem(SquareMatrix a, SquareMatrix b, MatchingOptions options)
    {
        (_a, _b, _fixed) = (a, b, options.FixedPairs ?? []);
        _firsts = FreeNodes(a, [.. _fixed.Select(pair => pair.First)]);
        _seconds = FreeNodes(b, [.. _fixed.Select(pair => pair.Second)]);
        Size = Math.Max(_firsts.Length, _seconds.Length);
        if (!double.IsFinite(16.0 * a.Size * b.Size * a.Largest * b.Largest))
            throw new ArgumentException("The graphs' weights are too large to multiply and add up. Scale them down.");
        var (first, second, sign) = (Part(a, _firsts), Part(b, _seconds), options.Maximize ? -1 : 1);

        double[] linear = new double[Size * Size];
        foreach (var (node, partner) in _fixed)
        {
            double[] into = [.. _seconds.Select(j => b[j, partner])],
                outOf = [.. _seconds.Select(j => b[partner, j])];
            for (int i = 0; i < _firsts.Length; i++)
            {
                Vectors.AddScaled(linear.AsSpan(i * Size), sign * a[_firsts[i], node], into);
                Vectors.AddScaled(linear.AsSpan(i * Size), sign * a[node, _firsts[i]], outOf);
            }
        }

        Form = new(first, second, sign, linear, constant: 0);
        (FirstSpreads, SecondSpreads) = (Spreads(first, sign), Spreads(second, 1));
    }

    public int Size { get; }

    /// <summary>For each two nodes, ±(A[r,r] + A[s,s] − A[r,s] − A[s,r]). Times that of their partners, it is the curvature of their exchange.</summary>
    public double[] FirstSpreads { get; }

    public double[] SecondSpreads { get; }

    /// <summary>What to minimise.</summary>
    public CouplingForm Form { get; }

    /// <summary>The whole matching, with its cost summed from the user's own matrices.</summary>
    public Matching ToMatching(int[] assignment)
    {
        int[] partners = new int[_a.Size];
        foreach (var (first, second) in _fixed)
            partners[first] = second;
        for (int i = 0; i < _firsts.Length; i++)
            partners[_firsts[i]] = assignment[i] < _seconds.Length ? _seconds[assignment[i]] : -1;

        double cost = 0;
        for (int i = 0; i < partners.Length; i++)
        {
            for (int j = 0; j < partners.Length && partners[i] >= 0; j++)
                cost += partners[j] < 0 ? 0 : _a[i, j] * _b[partners[i], partners[j]];
        }

        return new(partners, cost);
    }

    private static double[] Spreads(SquareMatrix graph, double sign)
    {
        int n = graph.Size;
        double[] spreads = new double[n * n];
        for (int r = 0; r < n; r++)
        {
            for (int s = 0; s < n; s++)
                spreads[r * n + s] = sign * (graph[r, r] + graph[s, s] - graph[r, s] - graph[s, r]);
        }

        return spreads;
    }

    private static int[] FreeNodes(SquareMatrix graph, int[] taken)
    {
        Require.Indices(taken, graph.Size, nameof(MatchingOptions.FixedPairs));
        if (taken.CountBy(node => node).FirstOrDefault(node => node.Value > 1) is { Value: > 1 } repeated)
            throw new ArgumentException($"Node {repeated.Key} stands in two of the FixedPairs.");
        return [.. Enumerable.Range(0, graph.Size).Except(taken)];
    }

    private SquareMatrix Part(SquareMatrix graph, int[] nodes)
    {
        if (nodes.Length == graph.Size && nodes.Length == Size)
            return graph;
        double[] values = new double[Size * Size];
        for (int i = 0; i < nodes.Length; i++)
        {
            for (int j = 0; j < nodes.Length; j++)
                values[i * Size + j] = graph[nodes[i], nodes[j]];
        }

        return new(values, Size, isColumnMajor: false);
    }
}
