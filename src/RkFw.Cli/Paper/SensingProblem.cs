namespace RkFw.Cli;

/// <summary>
/// The paper's compressed sensing: a Gaussian matrix and a tenth of the weights planted. The radius is 0.8 of their 1-norm.
/// </summary>
internal sealed record SensingProblem(string Name, string Title, LinearModel Objective, L1Ball Ball, Solution Optimum)
{
    public static SensingProblem Exact() => Make("sensing", "Compressed sensing", 500, 500, (a, scores) => new LeastSquares(a, scores));

    public static SensingProblem Signed() =>
        Make("signed", "Signed compressed sensing", 5000, 100, (a, scores) =>
            new Logistic(a, [.. scores.Select(score => score > 0 ? 1.0 : -1)])
        );

    public Solution Solve(string method, SolveOptions options) => Reproduction.Solve(Objective, Ball, method, options);

    private static SensingProblem Make(string name, string title, int rows, int columns, Func<Matrix, double[], LinearModel> observe)
    {
        var random = new Random(1);
        double Gaussian() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        var a = DenseMatrix.FromColumnMajor([.. Enumerable.Range(0, rows * columns).Select(_ => Gaussian())], rows, columns);
        double[] planted = [.. Enumerable.Range(0, columns).Select(j => j % 10 == 0 ? Gaussian() : 0)];
        var (objective, ball) = (observe(a, a.Multiply(planted)), new L1Ball(0.8 * planted.Sum(Math.Abs)));
        return new(name, title, objective, ball, FrankWolfe.Minimize(objective, ball, new() { Tolerance = 1e-13 }));
    }
}
