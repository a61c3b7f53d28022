namespace RkFw.Cli;

/// <summary>The paper's experiments in order, and what they share.</summary>
internal static class Reproduction
{
    public const string Title = "Reducing Discretization Error in the Frank-Wolfe Method, rerun";

    public const string Introduction =
        "The experiments of Chen and Sun (AISTATS 2023), run by RkFw. Under each figure stands what the paper says, beside what this run measured. "
        + "In short, with the cases that agree:";

    public const string Conventions =
        "Unless a caption says otherwise, c = 2, p = 1 and k starts at 1. A slope is the exponent of a power law, fitted from step 100 on. "
        + Curve.Smoothing
        + " The paper gives neither its seeds nor its 2-D data, so those are ours. Each verdict names its rules, and must meet all of them.";

    /// <summary>Where the fit of a slope begins, past the steps that depend on the start.</summary>
    public const int FitFrom = 100;

    public static IReadOnlyList<(string Title, Func<IEnumerable<Figure>> Run)> Experiments(TableProblem? data)
    {
        var exact = SensingProblem.Exact();
        var signed = SensingProblem.Signed();
        return
        [
            ("The five 2-D cases", PlaneCases.Figures),
            ("Methods over their flows", () => [Flows.Trajectories()]),
            ("The flow's bound", () => [FlowBoundFigure.Of(exact)]),
            ("The Huber problem", () => [HuberToy.Figure()]),
            ("Compressed sensing", () =>
                [SensingFigures.Of([exact, signed]), SensingFigures.Of([exact.AsAuthors(), signed.AsAuthors()]), TheoremsFigure.Of(exact)]
            ),
            ("Every scheme", () => [SchemesFigure.Of(exact, "5d"), SchemesFigure.Of(signed, "5e")]),
            ("Support and screening", () => [SupportFigure.Of([exact, signed])]),
            ("Methods with memory", () => [MemoryFigure.Of([exact, signed])]),
            ("The z table", () => [WeightsFigure.Figure()]),
            ("Zig-zag energy", () => [ZigZagFigure.Of(signed, data)]),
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
        solution.Status is Status.Converged or Status.Stalled ? double.NegativeInfinity : Convergence.Slope(solution.Trace.Skip(FitFrom));

    /// <summary>The slope of any figure that is known at each step.</summary>
    public static double Slope(double[] values, int from = FitFrom) =>
        Convergence.Slope(values.Select((value, step) => new TracePoint { Iteration = step, Gap = value }).Skip(from));

    public static string Rate(Solution solution) =>
        double.IsFinite(Slope(solution)) ? $"slope {Slope(solution):F2}" : $"exact after {Words.Count(solution.Iterations, "step")}";
}
