using System.Collections.Concurrent;

namespace RkFw.Cli;

/// <summary>
/// The paper's compressed sensing: a Gaussian matrix and a tenth of the weights planted. Our radius is 0.8 of their 1-norm, which puts the
/// optimum on a face. The authors' code has a radius of 50 and a line search of its own.
/// </summary>
internal sealed class SensingProblem(string name, string title, LinearModel objective, double[] planted, bool asAuthors)
{
    public const int Calls = 10_000;

    private const double AuthorsRadius = 50;

    private readonly ConcurrentDictionary<(string, bool), Lazy<SensingRun>> _runs = [];

    public string Name => name;

    public string Title => title;

    public LinearModel Objective => objective;

    public bool IsAsAuthors => asAuthors;

    public double PlantedNorm => planted.Sum(Math.Abs);

    public double Radius => asAuthors ? AuthorsRadius : 0.8 * PlantedNorm;

    public L1Ball Ball => new(Radius);

    public Solution Optimum =>
        LazyInitializer.EnsureInitialized(ref field, () => FrankWolfe.Minimize(objective, Ball, new() { Tolerance = 1e-13 }));

    public static SensingProblem Exact() => Make("sensing", "Sensing", 500, 500, (a, scores) => new LeastSquares(a, scores));

    public static SensingProblem Signed() =>
        Make("signed", "Signed sensing", 5000, 100, (a, scores) => new Logistic(a, [.. scores.Select(score => score > 0 ? 1.0 : -1)]));

    public SensingProblem AsAuthors() => new(name, title, objective, planted, asAuthors: true);

    public Solution Solve(string method, SolveOptions options) => Reproduction.Solve(objective, Ball, method, options);

    /// <summary>A method's first <see cref="Calls"/> gradients. Figures share these runs.</summary>
    public SensingRun Run(string method, bool lineSearch = false) =>
        _runs.GetOrAdd((method, lineSearch), new Lazy<SensingRun>(() => Record(method, lineSearch))).Value;

    /// <summary>f − f* at each step.</summary>
    public double[] Errors(Solution solution) => [.. solution.Trace.Select(point => point.Value - Optimum.Value)];

    /// <summary>The distance to the planted weights, over their length. Signs tell no scale, so there the directions are compared.</summary>
    public double RecoveryError(ReadOnlySpan<double> x)
    {
        double length = Math.Sqrt(Vectors.Dot(planted, planted));
        double[] estimate = [.. x];
        double scale = objective is Logistic && Vectors.Normalise(estimate) > 0 ? length : 1;
        return Math.Sqrt(estimate.Zip(planted, (entry, truth) => Math.Pow(scale * entry - truth, 2)).Sum()) / length;
    }

    private static SensingProblem Make(string name, string title, int rows, int columns, Func<Matrix, double[], LinearModel> observe)
    {
        var random = new Random(1);
        double Gaussian() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        var a = DenseMatrix.FromColumnMajor([.. Enumerable.Range(0, rows * columns).Select(_ => Gaussian())], rows, columns);
        double[] planted = [.. Enumerable.Range(0, columns).Select(j => j % 10 == 0 ? Gaussian() : 0)];
        return new(name, title, observe(a, a.Multiply(planted)), planted, asAuthors: false);
    }

    private SensingRun Record(string methodName, bool lineSearch)
    {
        var method = Choices.Method(methodName).Method;
        bool onGrid = lineSearch && asAuthors;
        List<double> recovery = [];
        var options = Reproduction.Steps(Calls / ((method as Multistep)?.Certificate.Stages ?? 1), lineSearch && !onGrid) with
        {
            Callback = progress =>
            {
                recovery.Add(RecoveryError(progress.X));
                return true;
            },
        };
        var solution = FrankWolfe.Minimize(objective, Ball, onGrid ? new GridLineSearch(method) : method, options);
        return new(methodName, solution, Errors(solution), [.. recovery]);
    }
}

/// <summary>A traced solve, with f − f* and the recovery error at each step.</summary>
internal sealed record SensingRun(string Method, Solution Solution, double[] Errors, double[] Recovery)
{
    public double Slope => Reproduction.Slope(Solution);

    public string Rate => Reproduction.Rate(Solution);

    public double LastGap => Curve.TypicalGap(Solution, Solution.Iterations);

    public Curve Gaps => Curve.OfGap(Method, Solution, point => point.GradientCalls);

    public Curve Draw(double[] values) => Curve.Smoothed(Method, Pen.Of(Method), values, step => Solution.Trace[step].GradientCalls);
}
