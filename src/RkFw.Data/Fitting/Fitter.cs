namespace RkFw.Data;

/// <summary>A fit, with the cross-validation that chose its radius if there was one.</summary>
internal sealed record Fit(Solution Solution, double Radius, Status Status, int Iterations, long GradientCalls)
{
    public CrossValidation? Validation { get; init; }

    public ValidatedFit? Chosen { get; init; }
}

/// <summary>Runs the solves of a fit, and reports their progress. When asked to stop, it returns the best point seen.</summary>
internal sealed class Fitter(TableProblem problem, CancellationToken cancellation)
{
    private readonly FitOptions _options = problem.Options;

    public Fit Run() =>
        _options switch
        {
            { Lambda: { } lambda } => In(Penalty(lambda), radius: null),
            { Radius: { } radius } => In(problem.RegionOf(radius), radius),
            _ => CrossValidated(),
        };

    private bool IsOverLambdas => _options.Lambdas.Count > 0;

    private IRegion Penalty(double lambda) => problem.Regions.Penalty(lambda * problem.LambdaScale);

    public Fit In(IRegion region, double? radius)
    {
        // Scheduled methods do not descend at every step, so the last point need not be the best.
        double[] best = new double[problem.Objective.Dimension];
        double least = double.PositiveInfinity,
            firstGap = 0,
            goal = 0,
            done = 0;
        bool Watch(Progress progress)
        {
            if (progress.Iteration == 0)
                (firstGap, goal) = (progress.Gap, _options.Tolerance * Math.Abs(progress.Value));
            if (progress.Value < least)
            {
                least = progress.Value;
                progress.X.CopyTo(best);
            }

            double byGap = Math.Log(firstGap / progress.Gap) / Math.Log(firstGap / goal);
            done = double.MaxNumber(done, double.MaxNumber(progress.Iteration / (double)_options.MaxIterations, byGap));
            _options.Progress?.Report(new(TableStage.Fitting, Math.Min(done, 1), radius ?? double.NaN));
            return !_options.Stop.IsCancellationRequested;
        }

        var method = _options.Method ?? new Corrective();
        var solution = FrankWolfe.Minimize(
            problem.Objective,
            region,
            method,
            _options.Solve with
            {
                Callback = Watch,
                Interrupt = _options.Stop,
            },
            cancellation
        );
        bool staysInside = method is not Multistep { Certificate.FeasibleFrom: null };
        var point =
            solution.Status == Status.Stopped && least < solution.Value && staysInside
                ? FrankWolfe.Minimize(problem.Objective, region, new() { Start = best, MaxIterations = 0 }, cancellation)
                : solution;
        return new(point, radius ?? point.Radius!.Value, solution.Status, solution.Iterations, solution.GradientCalls);
    }

    /// <summary>Chooses the radius with the default method, then fits there with the given one.</summary>
    private Fit CrossValidated()
    {
        if (problem.Labels is not null && TargetChoice.Singletons(problem.Data.Targets) is [_, ..] alone)
        {
            throw new TableException(
                $"cross-validation needs at least two rows of each class, but there is only one of {Words.List(alone)}. "
                    + $"Leave such rows out with {Setting.MinClassRows} 2, merge them, or give {Setting.Radius}."
            );
        }

        var folds = new CrossValidationOptions
        {
            Folds = _options.Folds,
            Seed = _options.Seed,
            FoldOfRow = _options.FoldColumn is null ? null : problem.Data.Groups,
            Groups = _options.Group is null ? null : problem.Data.Groups,
            InTimeOrder = _options.InTimeOrder,
            Radii = IsOverLambdas ? [.. _options.Lambdas.Distinct()] : null,
            Solve = new()
            {
                MaxThreads = _options.MaxThreads,
                Tolerance = _options.Tolerance,
                Callback = _ => !_options.Stop.IsCancellationRequested,
                Interrupt = _options.Stop,
            },
            CallbackIsThreadSafe = true,
            KeepsFoldModels = true,
            Progress = new Relay(_options.Progress),
        };
        _options.Progress?.Report(new(TableStage.CrossValidating, double.NaN, 0));
        var validation = CrossValidation.Run(problem.Objective, IsOverLambdas ? Penalty : problem.RegionOf, folds, cancellation);

        var chosen = _options.WithinOneStandardError ? validation.WithinOneStandardError : validation.Best;
        return FitAt(chosen, folds.Solve) with { Validation = validation, Chosen = chosen };
    }

    /// <summary>The path's audited answer is the fit, unless the user asked for another method or limit.</summary>
    private Fit FitAt(ValidatedFit chosen, SolveOptions ofPath)
    {
        var solution = chosen.Solution;
        bool isStopped = problem.Objective.Rows.Sums.Max(_options.Stop.IsCancellationRequested ? 1 : 0) > 0,
            isSameSolve = _options.Method is null or Corrective && _options.MaxIterations == ofPath.MaxIterations;
        if (!isStopped && !(isSameSolve && solution.Status == Status.Converged))
            return IsOverLambdas ? In(Penalty(chosen.Radius), radius: null) : In(problem.RegionOf(chosen.Radius), chosen.Radius);
        double radius = IsOverLambdas ? solution.Radius!.Value : chosen.Radius;

        if (!isStopped)
            _options.Progress?.Report(new(TableStage.Fitting, 1, radius));
        cancellation.ThrowIfCancellationRequested();
        return new(solution, radius, isStopped ? Status.Stopped : Status.Converged, solution.Iterations, solution.GradientCalls);
    }

    private sealed class Relay(IProgress<TableProgress>? progress) : IProgress<ValidatedFit>
    {
        public void Report(ValidatedFit value) =>
            progress?.Report(new(TableStage.CrossValidating, double.NaN, value.Solution.Radius ?? value.Radius));
    }
}
