namespace RkFw;

/// <summary>How to match two graphs. A value out of range throws <see cref="ArgumentOutOfRangeException"/> when it is set.</summary>
public sealed record MatchingOptions
{
    /// <summary>How many starts to try, 10 by default. The first is the centre of the polytope, and the others are random.</summary>
    public int Starts
    {
        get;
        init => field = Require.AtLeast(value, 1, nameof(Starts));
    } = 10;

    /// <summary>It fixes the random starts, and so the result.</summary>
    public int Seed { get; init; }

    /// <summary>Whether to seek the greatest cost, as in matching two graphs' edges, and not the least.</summary>
    public bool Maximize { get; init; }

    /// <summary>Pairs that are known: a node of the first graph, and its node of the second.</summary>
    public IReadOnlyList<(int First, int Second)> FixedPairs { get; init; } = [];

    /// <inheritdoc cref="SolveOptions.MaxThreads"/>
    public int? MaxThreads
    {
        get;
        init => field = value is { } threads ? Require.AtLeast(threads, 1, nameof(MaxThreads)) : null;
    }
}

/// <summary>The best matching that was found. No exchange of two free nodes improves it, but it need not be the best of all.</summary>
public sealed class Matching
{
    internal Matching(int[] permutation, double cost) => (Permutation, Cost) = (permutation, cost);

    /// <summary>Each node of the first graph's node in the second, or −1 if the second is smaller and has none left for it.</summary>
    public int[] Permutation { get; }

    /// <summary>Σ A[i,j] B[π(i), π(j)], over the nodes that are matched.</summary>
    public double Cost { get; }
}

/// <summary>Graph matching and quadratic assignment, by Vogelstein and others' Frank-Wolfe relaxation (FAQ), followed by exchanges.</summary>
public static class GraphMatching
{
    /// <summary>Seeks the permutation π with the least Σ A[i,j] B[π(i), π(j)]. The smaller graph is padded with nodes that have no edge.</summary>
    /// <param name="a">The first graph's weights, or the flows between facilities. They need not be symmetric.</param>
    /// <param name="b">The second's, or the distances between places.</param>
    /// <param name="options">Starts, seed, sense and known pairs.</param>
    /// <param name="cancellationToken">Abandons the search.</param>
    /// <exception cref="ArgumentException">A matrix is not square or not finite, or a fixed pair is out of range or repeats a node.</exception>
    public static Matching Solve(Matrix a, Matrix b, MatchingOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new();
        var problem = new AssignmentProblem(SquareMatrix.Of(a, nameof(a)), SquareMatrix.Of(b, nameof(b)), options);
        var random = new Random(options.Seed);
        int[] seeds = [.. Enumerable.Range(0, options.Starts).Select(_ => random.Next())];
        var found = new Matching[seeds.Length];
        using var threads = Workers.Allow(options.MaxThreads);
        Workers.For(seeds.Length, start =>
        {
            using var alone = Workers.Allow(seeds.Length > 1 ? 1 : null);
            found[start] = problem.ToMatching(
                problem.Size == 0 ? [] : MatchingSearch.From(problem, start == 0 ? null : new(seeds[start]), cancellationToken)
            );
        });
        return found.MinBy(matching => options.Maximize ? -matching.Cost : matching.Cost)!;
    }
}
