using System.Numerics;

namespace RkFw.Generator;

/// <summary>Butcher's conditions: a scheme has order p if b·Φ(t) = 1/γ(t) for every rooted tree t of up to p vertices.</summary>
internal static class OrderConditions
{
    public const int Highest = 8;

    /// <summary>Every rooted tree of up to <see cref="Highest"/> vertices, smallest first.</summary>
    public static IReadOnlyList<RootedTree> Trees { get; } = Grow();

    /// <summary>The order when each condition may miss by the tolerance, and whether any of them did miss.</summary>
    public static (int Order, bool Exact) Derive(Tableau tableau, Rational tolerance)
    {
        // Everything is an integer over a power of the common denominator.
        var scale = tableau.CommonDenominator()!.Value;
        BigInteger[][] a = [.. tableau.A.Select(row => row.Select(entry => entry.Over(scale)).ToArray())];
        BigInteger[] b = [.. tableau.B.Select(entry => entry.Over(scale))];
        var phi = new List<BigInteger[]>();
        int firstMiss = int.MaxValue;
        foreach (var tree in Trees)
        {
            phi.Add([.. a.Select((row, i) => tree.Vertices == 1 ? 1 : phi[tree.Trunk][i] * Dot(row, phi[tree.Branch]))]);
            var unit = BigInteger.Pow(scale, tree.Vertices);
            var miss = BigInteger.Abs(Dot(b, phi[phi.Count - 1]) * tree.Density - unit);
            if (miss * tolerance.Denominator > tolerance.Numerator * unit * tree.Density)
                return (tree.Vertices - 1, firstMiss >= tree.Vertices);
            if (!miss.IsZero)
                firstMiss = Math.Min(firstMiss, tree.Vertices);
        }

        return (Highest, firstMiss > Highest);
    }

    private static BigInteger Dot(BigInteger[] row, BigInteger[] vector) =>
        row.Select((entry, j) => entry * vector[j]).Aggregate(BigInteger.Zero, BigInteger.Add);

    // Branches are grafted in list order, so each tree is made exactly once.
    private static List<RootedTree> Grow()
    {
        List<RootedTree> trees = [new(1, 1, Trunk: 0, Branch: 0)];
        for (int vertices = 2; vertices <= Highest; vertices++)
        {
            int known = trees.Count;
            for (int t = 0; t < known; t++)
            {
                for (int b = trees[t].Branch; b < known; b++)
                {
                    if (trees[t].Vertices + trees[b].Vertices == vertices)
                        trees.Add(new(vertices, trees[t].Density / trees[t].Vertices * trees[b].Density * vertices, t, b));
                }
            }
        }

        return trees;
    }
}

/// <summary>
/// The tree made by grafting <paramref name="Branch"/> onto the root of <paramref name="Trunk"/>, both indices of smaller trees.
/// </summary>
internal sealed record RootedTree(int Vertices, int Density, int Trunk, int Branch);
