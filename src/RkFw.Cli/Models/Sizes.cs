namespace RkFw.Cli;

internal static class Sizes
{
    /// <summary>The radius and the λ of a point of a cross-validation. It varied one of them, and the answer gives the other.</summary>
    public static (double Radius, double? Lambda) Of(TableProblem problem, ValidatedFit fit) =>
        problem.Options.Lambdas.Count > 0 ? (fit.Solution.Radius!.Value, fit.Radius) : (fit.Radius, problem.LambdaOf(fit.Solution));
}
