namespace RkFw.Cli;

/// <summary>The paper's experiments in order, and what they share.</summary>
internal static class Reproduction
{
    public const string Title = "Reducing Discretization Error in the Frank-Wolfe Method, rerun";

    public const string Introduction =
        "The experiments of Chen and Sun (AISTATS 2023), run by RkFw. "
        + "Under each figure stands what the paper says, beside what this run measured. "
        + "Unless a caption says otherwise, c = 2, p = 1 and k starts at 1. "
        + "A slope is the exponent of a power law fitted from step 100 on. "
        + Curve.Smoothing
        + " The paper gives neither its radii, nor its seeds, nor its 2-D data, so those are ours.";

    public static IReadOnlyList<(string Title, Func<IEnumerable<Figure>> Run)> Experiments(Problem? data)
    {
        SensingProblem[] sensing = [SensingProblem.Exact(), SensingProblem.Signed()];
        return
        [
            ("The five 2-D cases", PlaneCases.Figures),
            ("Methods over their flows", () => [Flows.Trajectories()]),
            ("The flow's bound", () => [Flows.Bound(sensing[0])]),
            ("The Huber problem", () => [HuberToy.Figure()]),
            ("Compressed sensing", () => [SensingFigures.Methods(sensing)]),
            ("Every scheme", () => sensing.Select(SensingFigures.Schemes)),
            ("Support and screening", () => [SupportFigure.Of(sensing)]),
            ("The z table", () => [WeightsFigure.Figure()]),
            ("Zig-zag energy", () => [ZigZagFigure.Of(sensing[0], data)]),
        ];
    }

    public static SolveOptions Steps(int count, bool lineSearch = false) =>
        new()
        {
            MaxIterations = count,
            Tolerance = 1e-15,
            RecordTrace = true,
            StepRule = lineSearch ? StepRule.LineSearch : null,
        };

    public static Solution Solve(IObjective objective, IRegion region, string method, SolveOptions options) =>
        FrankWolfe.Minimize(objective, region, Choices.Method(method).Method, options);

    public static List<double[]> Path(IObjective objective, IRegion region, string method, SolveOptions options)
    {
        List<double[]> path = [];
        Solve(
            objective,
            region,
            method,
            options with
            {
                Callback = progress =>
                {
                    path.Add([.. progress.X]);
                    return true;
                },
            }
        );
        return path;
    }

    /// <summary>The gap's slope; −∞ for a solve that reached the limit of doubles, which no power law does so soon.</summary>
    public static double Slope(Solution solution) =>
        solution.Status is Status.Converged or Status.Stalled ? double.NegativeInfinity : Convergence.Slope(solution.Trace.Skip(100));

    public static string Rate(Solution solution) =>
        double.IsFinite(Slope(solution)) ? $"slope {Slope(solution):F2}" : $"exact after {Words.Count(solution.Iterations, "step")}";

    public static double LastGap(Solution solution) => Curve.TypicalGap(solution, solution.Iterations);
}
