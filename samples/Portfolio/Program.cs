// The fully invested, long-only portfolio of least variance that earns 6%, with caps on each position and each sector.
using RkFw;

const double MarketRisk = 0.16,
    ReturnFloor = 0.06,
    PositionCap = 0.25,
    SectorCap = 0.4;

// Made-up assets in a one-factor model: each moves with the market by its beta, and has a risk of its own.
(string Name, string Sector, double Return, double Beta, double OwnRisk)[] assets =
[
    ("Bonds", "Reserve", 0.025, 0.05, 0.05),
    ("Gold", "Reserve", 0.030, 0.00, 0.16),
    ("Utilities", "Defensive", 0.055, 0.45, 0.12),
    ("Staples", "Defensive", 0.060, 0.55, 0.11),
    ("Health", "Defensive", 0.075, 0.75, 0.13),
    ("Property", "Cyclical", 0.070, 0.90, 0.15),
    ("Banks", "Cyclical", 0.090, 1.25, 0.16),
    ("Software", "Cyclical", 0.105, 1.35, 0.20),
];
double[] covariance =
[
    .. from one in assets
    from other in assets
    select one.Beta * other.Beta * MarketRisk * MarketRisk + (one == other ? one.OwnRisk * one.OwnRisk : 0),
];

// Each limit is a row: the least, a weight for each asset, and the most.
List<(string Name, double Least, double[] Weights, double Most)> limits =
[
    ("Invested", 1, [.. assets.Select(_ => 1.0)], 1),
    ("Return", ReturnFloor, [.. assets.Select(asset => asset.Return)], double.PositiveInfinity),
];
foreach (string sector in assets.Select(asset => asset.Sector).Distinct())
    limits.Add((sector, 0, [.. assets.Select(asset => asset.Sector == sector ? 1.0 : 0)], SectorCap));

var rows = DenseMatrix.FromRows([.. limits.Select(limit => limit.Weights)]);
var allowed = new Polytope(
    rows,
    rowLower: [.. limits.Select(limit => limit.Least)],
    rowUpper: [.. limits.Select(limit => limit.Most)],
    lower: new double[assets.Length],
    upper: [.. assets.Select(_ => PositionCap)]
);

// The objective is ½xᵀQx, half the variance.
var risk = new Quadratic(DenseMatrix.FromRowMajor(covariance, assets.Length, assets.Length));
var solution = FrankWolfe.Minimize(risk, allowed);

foreach (var (asset, weight) in assets.Zip(solution.X))
    Console.WriteLine($"{asset.Name,-10} {weight,7:P1}");
Console.WriteLine();
foreach (var (limit, level) in limits.Zip(rows.Multiply(solution.X)))
    Console.WriteLine($"{limit.Name,-10} {level,7:P1}");
Console.WriteLine(
    $"Volatility {Math.Sqrt(2 * solution.Value),7:P2}; no portfolio is below {Math.Sqrt(2 * (solution.Value - solution.Gap)):P2}."
);
return solution.Status == Status.Converged ? 0 : 1;
