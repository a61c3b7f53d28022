namespace RkFw.Cli;

/// <summary>A fit, with the search for its radius if there was one.</summary>
internal sealed record Fit(Solution Solution, double Radius, Status Status, int Iterations, long GradientCalls)
{
    public CrossValidation? Search { get; init; }

    public ValidatedFit? Chosen { get; init; }
}

/// <summary>Runs the solves of a fit under a progress bar. On Ctrl-C it returns the best point seen.</summary>
internal sealed class Fitter(Problem problem, Func<double, IRegion> region, SolveOptions options, Terminal terminal)
{
    public Fit At(double radius, Method method) => terminal.Work("Fitting", heedsInterrupt: true, work: meter =>
        {
            // Scheduled methods do not descend at every step, so the last point need not be the best.
            double[] best = new double[problem.Objective.Dimension];
            double least = double.PositiveInfinity,
                firstGap = 0,
                goal = 0;
            bool staysInside = method is not Multistep { Certificate.FeasibleFrom: null };
            var solution = FrankWolfe.Minimize(
                problem.Objective,
                region(radius),
                method,
                options with
                {
                    Callback = progress =>
                    {
                        if (progress.Iteration == 0)
                            (firstGap, goal) = (progress.Gap, options.Tolerance * Math.Abs(progress.Value));
                        if (progress.Value < least)
                        {
                            least = progress.Value;
                            progress.X.CopyTo(best);
                        }

                        double byGap = Math.Log(firstGap / progress.Gap) / Math.Log(firstGap / goal);
                        meter.Done = double.MaxNumber(
                            meter.Done,
                            double.MaxNumber(progress.Iteration / (double)options.MaxIterations, byGap)
                        );
                        return !terminal.Interrupt.IsCancellationRequested;
                    },
                }
            );

            var point =
                solution.Status == Status.Stopped && least < solution.Value && staysInside
                    ? FrankWolfe.Minimize(problem.Objective, region(radius), new() { Start = best, MaxIterations = 0 })
                    : solution;
            return new Fit(point, radius, solution.Status, solution.Iterations, solution.GradientCalls);
        });

    /// <summary>Chooses the radius with the default method, then fits there with the given one.</summary>
    public Fit CrossValidated(Method method, CrossValidationOptions folds, bool withinOneError)
    {
        if (problem.Classes is not null && TargetChoice.Singletons(problem.Data.Targets) is [_, ..] alone)
        {
            throw new InputException(
                $"{problem.Data.Name}: cross-validation needs at least two rows of each class, but there is only one of {Words.List(alone)}. "
                    + "Remove or merge such rows, or give --radius."
            );
        }

        var search = terminal.Work("Cross-validating", heedsInterrupt: true, work: meter =>
        {
            var watched = folds with
            {
                Solve = new()
                {
                    MaxThreads = options.MaxThreads,
                    Tolerance = options.Tolerance,
                    Callback = _ => !terminal.Interrupt.IsCancellationRequested,
                },
                CallbackIsThreadSafe = true,
                Progress = new Progress<ValidatedFit>(fit => meter.Activity = $"Cross-validating at radius {Words.Number(fit.Radius)}"),
            };
            return CrossValidation.Run(problem.Objective, region, watched);
        });

        var chosen = withinOneError ? search.WithinOneStandardError : search.Best;
        bool isInterrupted = problem.Options.Sums.Max(terminal.Interrupt.IsCancellationRequested ? 1 : 0) > 0;
        var fit = isInterrupted
            ? new(chosen.Solution, chosen.Radius, Status.Stopped, chosen.Solution.Iterations, chosen.Solution.GradientCalls)
            : At(chosen.Radius, method);
        return fit with { Search = search, Chosen = chosen };
    }
}
