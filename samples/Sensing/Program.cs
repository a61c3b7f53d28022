// The paper's compressed sensing: find 50 planted weights among 500, from 500 Gaussian measurements.
using RkFw;
using RkFw.Schemes;

const int Size = 500,
    Gradients = 10_000;
var random = new Random(1);
var a = DenseMatrix.FromColumnMajor([.. Enumerable.Range(0, Size * Size).Select(_ => Gaussian())], Size, Size);
double[] planted = [.. Enumerable.Range(0, Size).Select(j => j % 10 == 0 ? Gaussian() : 0)];

var f = new LeastSquares(a, a.Multiply(planted));
var ball = new L1Ball(0.8 * planted.Sum(Math.Abs));

// An RK4 step takes four gradients, so it gets a quarter of the steps.
(string Name, Method Method, int Steps)[] methods =
[
    ("vanilla", new Vanilla(), Gradients),
    ("rk4", new Multistep<Rk4>(), Gradients / Rk4.Certificate.Stages),
    ("averaged", new Averaged(), Gradients),
    ("lookahead", new Lookahead(), Gradients),
    ("corrective", new Corrective(), Gradients),
];

Console.WriteLine($"Compressed sensing, {Size} x {Size}. The gap proves how far a value can be above the optimum.\n");
Console.WriteLine($"{"method",-10} {"steps",6} {"gradients",10} {"value",11} {"gap",9} {"non-zeros",10}");
foreach (var (name, method, steps) in methods)
{
    var solution = FrankWolfe.Minimize(f, ball, method, new() { MaxIterations = steps });
    Console.WriteLine(
        $"{name,-10} {solution.Iterations,6} {solution.GradientCalls,10} {solution.Value,11:F5} "
            + $"{solution.Gap,9:0.0e+0} {solution.X.Count(x => x != 0),10}"
    );
}

Console.WriteLine("\nRK4 and averaged are the paper's methods. Lookahead is our addition to them, and corrective is the default.");

double Gaussian() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
