namespace RkFw.Cli;

/// <summary>
/// A scheduled method with the line search of the paper's authors: of 25 evenly spaced points from x to where the schedule would go, it
/// takes the one nearest the minimum.
/// </summary>
internal sealed class GridLineSearch(Method method) : Method
{
    private const int Intervals = 24;

    internal override Schedule ScheduleFor(StepOptions options) => method.ScheduleFor(options);

    internal override IMethodState Begin(Run run)
    {
        var scheduled = method.Begin(run);
        var from = run.X.Copy();
        return Repeat(() =>
        {
            from.Blend(run.X, run.X, 0);
            from.Evaluate();
            scheduled.Step();
            double slope = Vectors.DotOfDifference(from.Gradient, run.X.X, from.X);
            double best = slope < 0 ? LineSearch.Minimum(from, run.X, slope) : 0;
            run.X.Blend(from, run.X, Math.Round(best * Intervals) / Intervals);
            return true;
        });
    }
}
