// A method, a step rule, a region and a loss, each written outside the library and set beside a known answer.
using OwnParts;
using RkFw;

var random = new Random(1);
var a = DenseMatrix.FromColumnMajor([.. Enumerable.Range(0, 60 * 20).Select(_ => random.NextDouble() - 0.5)], rows: 60, columns: 20);
var f = new LeastSquares(a, [.. Enumerable.Range(0, 60).Select(_ => random.NextDouble() - 0.5)]);
var ball = new L1Ball(1);
bool allAgree = true;

var traced = new SolveOptions
{
    MaxIterations = 2000,
    Tolerance = 0,
    RecordTrace = true,
};
Compare(
    "The slope of AvgFW's gap, beside Averaged's",
    Convergence.Slope(FrankWolfe.Minimize(f, ball, new OwnAveraged(), traced).Trace),
    Convergence.Slope(FrankWolfe.Minimize(f, ball, new Averaged(), traced).Trace)
);

Compare(
    "The least value by Armijo's rule, beside the default method's",
    FrankWolfe.Minimize(f, ball, new Blended(), new() { StepRule = StepRule.From(() => new Armijo()) }).Value,
    FrankWolfe.Minimize(f, ball).Value
);

double[] lower = new double[20],
    upper = [.. Enumerable.Repeat(0.1, 20)];
Compare(
    "The least value on OwnBox, beside Box's",
    FrankWolfe.Minimize(f, new OwnBox(lower, upper)).Value,
    FrankWolfe.Minimize(f, new Box(lower, upper)).Value
);

// Clotting times against the log of the plasma's concentration, from McCullagh and Nelder. The ball is too large to bind.
double[] concentrations = [5, 10, 15, 20, 30, 40, 60, 80, 100],
    seconds = [118, 58, 42, 35, 27, 25, 21, 19, 18];
var logs = DenseMatrix.FromColumnMajor([.. concentrations.Select(u => Math.Log(u))], rows: 9, columns: 1);
var gamma = new GeneralizedLinearModel(logs, seconds, new OwnGamma(), new() { Intercept = true });
Coefficients fit = FrankWolfe.Minimize(gamma, new L1Ball(10)).Coefficients[0];
Compare("The Gamma model's weight, beside that of R's glm", fit.Weights[0], -0.60191767);
Compare("Its intercept", fit.Intercept, 5.50323023);
return allAgree ? 0 : 1;

void Compare(string what, double own, double known)
{
    Console.WriteLine($"{what}: {own:F5} and {known:F5}");
    allAgree &= Math.Abs(own - known) <= 1e-5 * Math.Abs(known);
}
