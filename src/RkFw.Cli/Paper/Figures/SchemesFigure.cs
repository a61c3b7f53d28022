namespace RkFw.Cli;

/// <summary>Every built-in scheme beside vanilla, on a sensing problem.</summary>
internal static class SchemesFigure
{
    public static Figure Of(SensingProblem problem, string number)
    {
        var vanilla = problem.Run("vanilla");
        var schemes = SchemeTable.RungeKutta.ToList();
        var feasible = schemes.Where(scheme => scheme.FeasibleFrom is not null).Select(scheme => problem.Run(scheme.Name)).ToList();
        var gap = SensingFigures.GapScale(problem, decades: 5);
        var plots = schemes.Select(scheme => new Plot(
            scheme.FeasibleFrom is null ? $"{scheme.Name} †" : scheme.Name,
            Scale.Calls,
            gap,
            [vanilla.Gaps, problem.Run(scheme.Name).Gaps]
        ));
        var claim = new Claim(
            Topics.SchemesAreSlow,
            "Every scheme stays at 1/k.",
            $"The {feasible.Count} feasible schemes have slopes from {feasible.Min(run => run.Slope):F2} to {feasible.Max(run => run.Slope):F2}, and end at "
                + $"{feasible.Min(run => run.LastGap) / vanilla.LastGap:F1} to {feasible.Max(run => run.LastGap) / vanilla.LastGap:F1} times vanilla's gap.",
            Verdict.All(feasible.Select(run => Standard.SlopeAbout(run.Slope, -1)))
        );
        return new(
            $"schemes-{problem.Name}",
            $"{number}. Every scheme on {problem.Title.ToLowerInvariant()}",
            "Each built-in Runge-Kutta scheme beside vanilla. One marked † is never feasible, and its gap means little wherever its iterate is outside the ball.",
            4,
            [.. plots]
        )
        {
            Claims = [claim],
        };
    }
}
