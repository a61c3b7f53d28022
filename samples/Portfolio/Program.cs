// The fully invested, long-only portfolio of least variance, with no position above a quarter.
using RkFw;

// Made-up assets in a one-factor model: each moves with the market by its beta, and has a risk of its own.
(string Name, double Beta, double OwnRisk)[] assets =
[
    ("Bonds", 0.05, 0.05),
    ("Utilities", 0.45, 0.12),
    ("Staples", 0.55, 0.11),
    ("Gold", 0.00, 0.16),
    ("Health", 0.75, 0.13),
    ("Property", 0.90, 0.15),
    ("Banks", 1.25, 0.16),
    ("Software", 1.35, 0.20),
];
const double MarketRisk = 0.16;
double[] covariance =
[
    .. from one in assets
    from other in assets
    select one.Beta * other.Beta * MarketRisk * MarketRisk + (one == other ? one.OwnRisk * one.OwnRisk : 0),
];

// The objective is ½xᵀQx, half the variance.
var risk = new Quadratic(DenseMatrix.FromRowMajor(covariance, assets.Length, assets.Length));
var solution = FrankWolfe.Minimize(risk, new CappedSimplex(cap: 0.25));

foreach (var (asset, weight) in assets.Zip(solution.X))
    Console.WriteLine($"{asset.Name,-10} {weight,7:P1}");
Console.WriteLine(
    $"Volatility {Math.Sqrt(2 * solution.Value),7:P2}; " + $"no portfolio is below {Math.Sqrt(2 * (solution.Value - solution.Gap)):P2}."
);
return solution.Status == Status.Converged ? 0 : 1;
