namespace RkFw.OrTools.Tests;

/// <summary>Every kind of region, each made at random for a dimension.</summary>
public static class RandomRegions
{
    private const double Infinity = double.PositiveInfinity;

    /// <summary>These can be parts of a product.</summary>
    private static readonly Dictionary<string, Func<Random, int, IRegion>> Sets = new()
    {
        ["l1"] = (random, _) => new L1Ball(Size(random)),
        ["weighted l1"] = (random, n) => new L1Ball(Size(random), Sizes(random, n)),
        ["limited l1"] = (random, n) => new L1Ball(Size(random), Below(random, new double[n], 3), Above(random, new double[n], 3)),
        ["non-negative l1"] = (random, _) => new NonNegativeL1Ball(Size(random)),
        ["simplex"] = (random, _) => new Simplex(Size(random)),
        ["capped simplex"] = (random, n) => new CappedSimplex(Math.Min(1, (1.1 + random.NextDouble()) / n)),
        ["k-sparse"] = (random, n) => new KSparsePolytope(random.Next(1, n + 1), Size(random)),
        ["l2"] = (random, _) => new LpBall(2, Size(random)),
        ["lp"] = (random, _) => new LpBall(random.GetItems([1.2, 1.5, 3, 5, Infinity], 1)[0], Size(random)),
        ["groups"] = (random, n) => new GroupNormBall(Groups(random, n), Size(random)),
        ["box"] = (random, n) => Box(random, n, openOneIn: int.MaxValue),
        ["open box"] = (random, n) => Box(random, n, openOneIn: 2),
        ["orthant"] = (_, n) => RkFw.Box.NonNegative(n),
        ["everywhere"] = (_, n) => RkFw.Box.Everywhere(n),
        ["cut box"] = CutBox,
        ["hull"] = (random, n) => new ConvexHull([.. Enumerable.Range(0, random.Next(2, 3 * n)).Select(_ => random.Gaussians(n))]),
        ["user's"] = (random, _) => new OracleOnly(new L1Ball(Size(random))),
        ["sum"] = (random, _) => new SumRegion(new Simplex(Size(random)), new L1Ball(Size(random))),
        ["polytope"] = (random, n) => Polytope(random, n, openOneIn: int.MaxValue),
        ["open polytope"] = (random, n) => Polytope(random, n, openOneIn: 2),
    };

    private static readonly Dictionary<string, Func<Random, int, IRegion>> Others = new()
    {
        ["l1 penalty"] = (random, _) => new L1Penalty(Lambda(random)),
        ["limited penalty"] = (random, n) =>
            new L1Penalty(Lambda(random), Below(random, new double[n], 2), Above(random, new double[n], 2)),
        ["group penalty"] = (random, n) => new GroupPenalty(Groups(random, n), Lambda(random)),
        ["birkhoff"] = (_, _) => new BirkhoffPolytope(3),
        ["nuclear"] = (random, _) => new NuclearBall(3, 3, Size(random)),
        ["spectraplex"] = (_, _) => new Spectraplex(3),
        ["product"] = (random, n) => Product(random, n, random.GetItems([.. Sets.Keys], 1)[0]),
        ["open product"] = (random, n) => Product(random, n, random.GetItems(["open box", "orthant", "everywhere", "open polytope"], 1)[0]),
    };

    public static string[] Names { get; } = [.. Sets.Keys, .. Others.Keys];

    /// <summary>Matrices have nine entries, which one or three outputs divide.</summary>
    public static int Dimension(Random random, string name, int outputs) =>
        name is "birkhoff" or "nuclear" or "spectraplex" ? 9 : outputs * random.Next(outputs == 1 ? 4 : 2, outputs == 1 ? 10 : 5);

    public static IRegion Make(Random random, string name, int n) => (Sets.GetValueOrDefault(name) ?? Others[name])(random, n);

    private static double Size(Random random) => Math.Pow(10, 2 * random.NextDouble() - 1);

    private static double Lambda(Random random) => Math.Pow(10, random.Next(4) == 0 ? -12 * random.NextDouble() : -3 * random.NextDouble());

    private static double[] Sizes(Random random, int n) => [.. Enumerable.Range(0, n).Select(_ => Size(random))];

    private static int[] Groups(Random random, int n) => random.GetItems([0, 1, 2], n);

    private static double[] Below(Random random, double[] point, int openOneIn) =>
        [.. point.Select(entry => random.Next(openOneIn) == 0 ? -Infinity : entry - Size(random))];

    private static double[] Above(Random random, double[] point, int openOneIn) =>
        [.. point.Select(entry => random.Next(openOneIn) == 0 ? Infinity : entry + Size(random))];

    private static Box Box(Random random, int n, int openOneIn)
    {
        double[] inside = random.Gaussians(n);
        return new(Below(random, inside, openOneIn), Above(random, inside, openOneIn));
    }

    private static CutBox CutBox(Random random, int n)
    {
        double[] inside = random.Gaussians(n),
            normal = random.Gaussians(n);
        return new(Below(random, inside, int.MaxValue), Above(random, inside, int.MaxValue), normal, Dot(normal, inside));
    }

    private static Polytope Polytope(Random random, int n, int openOneIn)
    {
        double[] inside = random.Gaussians(n);
        var rows = DenseMatrix.FromRows([.. Enumerable.Range(0, random.Next(1, n + 2)).Select(_ => random.Gaussians(n))]);
        double[] values = rows.Multiply(inside),
            lower = Below(random, values, 2),
            upper = Above(random, values, 2);
        if (random.Next(2) == 0)
            lower[0] = upper[0] = values[0];
        return new(rows, lower, upper, Below(random, inside, openOneIn), Above(random, inside, openOneIn));
    }

    private static ProductRegion Product(Random random, int n, string first)
    {
        int length = random.Next(2, n - 1);
        (IRegion, int)[] parts =
        [
            (Make(random, first, length), length),
            (Make(random, random.GetItems([.. Sets.Keys], 1)[0], n - length), n - length),
        ];
        random.Shuffle(parts);
        return new(parts);
    }

    private sealed class OracleOnly(IRegion region) : IRegion
    {
        public void Minimize(ReadOnlySpan<double> gradient, Atom atom) => region.Minimize(gradient, atom);
    }
}
