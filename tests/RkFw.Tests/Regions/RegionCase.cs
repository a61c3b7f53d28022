using MathNet.Numerics.LinearAlgebra;

namespace RkFw.Tests;

/// <summary>Each region beside an independent account of it: the least g·s over it, and how far a point is outside.</summary>
public sealed record RegionCase(IRegion Region, int Dimension, Func<double[], double> Least, Func<double[], double> Excess)
{
    private static readonly double[] Weights = [1, 0.5, 2, 4, 0.25, 3],
        Lower = [-1, 0, 2, -3, 1, -0.5],
        Upper = [1, 0.5, 2, -1, 4, 0];
    private static readonly double[][] Corners =
    [
        [0, 0, 1],
        [2, 0, 1],
        [0, 2, 1],
        [0, 0, 3],
        [0.5, 0.5, 1.5],
        [2, 0, 1],
    ];
    private static readonly int[][] Groups =
    [
        [0, 3],
        [1],
        [2, 4, 5],
    ];

    public static IReadOnlyDictionary<string, RegionCase> All { get; } =
        new Dictionary<string, RegionCase>
        {
            ["l1"] = OnGrid(new L1Ball(2), [-2, 0, 2], x => x.Sum(Math.Abs) - 2),
            ["simplex"] = OnGrid(new Simplex(2), [0, 2], x => Math.Max(-x.Min(), Math.Abs(x.Sum() - 2))),
            ["non-negative"] = OnGrid(new NonNegativeL1Ball(2), [0, 2], x => Math.Max(-x.Min(), x.Sum() - 2)),
            ["capped"] = OnGrid(new CappedSimplex(0.4), [0, 0.2, 0.4], x =>
                Math.Max(Math.Max(-x.Min(), x.Max() - 0.4), Math.Abs(x.Sum() - 1))
            ),
            ["k-sparse"] = OnGrid(new KSparsePolytope(2, 1.5), [-1.5, 0, 1.5], x => Math.Max(x.Max(Math.Abs) - 1.5, x.Sum(Math.Abs) - 3)),
            ["cube"] = OnGrid(new LpBall(double.PositiveInfinity, 2), [-2, 2], x => x.Max(Math.Abs) - 2),
            ["user's"] = OnGrid(new OracleOnly(new L1Ball(2)), [-2, 0, 2], x => x.Sum(Math.Abs) - 2),
            ["birkhoff"] = OnGrid(
                new BirkhoffPolytope(4),
                [0, 1],
                x => Math.Max(-x.Min(), Rows(x, 4).RowSums().Concat(Rows(x, 4).ColumnSums()).Max(sum => Math.Abs(sum - 1))),
                16
            ),
            ["transport"] = OnGrid(
                new TransportPolytope([1, 2], [1, 0, 1, 1]),
                [0, 1],
                x =>
                    Math.Max(
                        -x.Min(),
                        Rows(x, 2)
                            .RowSums()
                            .Concat(Rows(x, 2).ColumnSums())
                            .Zip([1.0, 2, 1, 0, 1, 1], (sum, mass) => Math.Abs(sum - mass))
                            .Max()
                    ),
                8
            ),
            ["weighted"] = new(
                new L1Ball(2, Weights),
                6,
                g => -2 * g.Zip(Weights, (a, w) => Math.Abs(a) / w).Max(),
                x => Dot(x.Select(Math.Abs), Weights) - 2
            ),
            ["weighted non-negative"] = new(
                new NonNegativeL1Ball(2, Weights),
                6,
                g => Math.Min(0, 2 * g.Zip(Weights, (a, w) => a / w).Min()),
                x => Math.Max(-x.Min(), Dot(x, Weights) - 2)
            ),
            ["box"] = new(
                new Box(Lower, Upper),
                6,
                g => g.Select((a, j) => Math.Min(a * Lower[j], a * Upper[j])).Sum(),
                x => x.Select((a, j) => Math.Max(Lower[j] - a, a - Upper[j])).Max()
            ),
            ["cut box"] = OnGrid(new CutBox([-1, -1, 0, 0, -1, 1], [1, 1, 2, 1, 0, 1], [1, -1, 1, 0, 1, 2], 1), [-1, 0, 1, 2], x =>
                new[]
                {
                    x[..2].Max(Math.Abs) - 1,
                    -x[2],
                    x[2] - 2,
                    -x[3],
                    x[3] - 1,
                    x[4],
                    -1 - x[4],
                    Math.Abs(x[5] - 1),
                    Math.Abs(x[0] - x[1] + x[2] + x[4] + 1),
                }.Max()
            ),
            ["cut at a corner"] = OnGrid(
                new CutBox([0, 0, 0], [1, 1, 1], [1, 1, 0], 2),
                [0, 1],
                x => new[] { Math.Abs(x[0] - 1), Math.Abs(x[1] - 1), -x[2], x[2] - 1 }.Max(),
                3
            ),
            ["sum"] = OnGrid(new SumRegion(new Simplex(), new OracleOnly(new Simplex()), new OracleOnly(new Simplex())), [0, 3], x =>
                Math.Max(-x.Min(), Math.Abs(x.Sum() - 3))
            ),
            ["product of projections"] = new(
                new ProductRegion((new Simplex(), 2), (new LpBall(2, 2), 3), (new L1Ball(1), 1)),
                6,
                g => g[..2].Min() - 2 * Norm(g[2..5], 2) - Math.Abs(g[5]),
                x => new[] { -x[..2].Min(), Math.Abs(x[0] + x[1] - 1), Norm(x[2..5], 2) - 2, Math.Abs(x[5]) - 1 }.Max()
            ),
            ["l2"] = Lp(2),
            ["l1.2"] = Lp(1.2),
            ["l5"] = Lp(5),
            ["groups"] = new(new GroupNormBall([7, -1, 2, 7, 2, 2], 2), 6, g => -2 * GroupNorms(g).Max(), x => GroupNorms(x).Sum() - 2),
            ["hull"] = new(
                new ConvexHull(Corners),
                3,
                g => Corners.Min(corner => Dot(corner, g)),
                x => new[] { -x[0], -x[1], 1 - x[2], x.Sum() - 3 }.Max()
            ),
            ["nuclear, wide"] = Nuclear(3, 4),
            ["nuclear, tall"] = Nuclear(5, 2),
            ["spectraplex"] = PositiveMatrices(3),
            ["product"] = new(
                new ProductRegion((new Simplex(), 2), (new LpBall(2, 2), 3), (new OracleOnly(new L1Ball(1)), 1)),
                6,
                g => g[..2].Min() - 2 * Norm(g[2..5], 2) - Math.Abs(g[5]),
                x => new[] { -x[..2].Min(), Math.Abs(x[0] + x[1] - 1), Norm(x[2..5], 2) - 2, Math.Abs(x[5]) - 1 }.Max()
            ),
        };

    public static TheoryData<string> Names => [.. All.Keys];

    public static RegionCase Nuclear(int rows, int columns) =>
        new(
            new NuclearBall(rows, columns, 2),
            rows * columns,
            g => -2 * Rows(g, rows).Svd(false).S[0],
            x => Rows(x, rows).Svd(false).S.Sum() - 2
        );

    public static RegionCase PositiveMatrices(int n) =>
        new(
            new Spectraplex(n, 2),
            n * n,
            g => 2 * LeastEigenvalue(Rows(g, n)),
            x =>
                new[]
                {
                    -LeastEigenvalue(Rows(x, n)),
                    Math.Abs(Rows(x, n).Trace() - 2),
                    (Rows(x, n) - Rows(x, n).Transpose()).FrobeniusNorm(),
                }.Max()
        );

    public double[] Solve(double[] gradient, out double slack)
    {
        var atom = new Atom(Dimension);
        Region.Minimize(gradient, atom);
        slack = atom.Slack;
        return atom.ToArray();
    }

    /// <summary>Brute force, for a polytope whose vertices are among the points of a grid.</summary>
    private static RegionCase OnGrid(IRegion region, double[] levels, Func<double[], double> excess, int dimension = 6)
    {
        IEnumerable<double[]> grid =
        [
            [],
        ];
        for (int j = 0; j < dimension; j++)
            grid = grid.SelectMany(point => levels.Select(level => (double[])[.. point, level]));
        double[][] inside = [.. grid.Where(point => excess(point) < 1e-12)];
        return new(region, dimension, g => inside.Min(point => Dot(point, g)), excess);
    }

    private static RegionCase Lp(double p) => new(new LpBall(p, 2), 6, g => -2 * Norm(g, p / (p - 1)), x => Norm(x, p) - 2);

    private static double Norm(double[] x, double p) => CreateVector.Dense(x).Norm(p);

    private static IEnumerable<double> GroupNorms(double[] x) => Groups.Select(group => Norm([.. group.Select(j => x[j])], 2));

    private static Matrix<double> Rows(double[] x, int rows) => CreateMatrix.DenseOfRowArrays(x.Chunk(x.Length / rows));

    private static double LeastEigenvalue(Matrix<double> m) =>
        ((m + m.Transpose()) / 2).Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
}
