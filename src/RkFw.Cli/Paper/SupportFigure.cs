using static RkFw.Cli.Reproduction;

namespace RkFw.Cli;

/// <summary>When each method finds the optimum's support, and how much its gap lets screening prove.</summary>
internal static class SupportFigure
{
    private const int Length = 10_000;
    private static readonly string[] Methods = ["vanilla", "rk4", "averaged"];

    public static Figure Of(SensingProblem[] problems)
    {
        List<Plot> plots = [];
        List<Claim> claims = [];
        foreach (var problem in problems)
        {
            int zeros = problem.Optimum.X.Count(weight => weight == 0);
            var runs = Methods.Select(method => Follow(problem, method)).ToList();
            plots.Add(new($"{problem.Title}: support", Scale.Steps, new("steps so far with an atom outside the support"), [.. runs.Select(run => run.Strays)]));
            plots.Add(new($"{problem.Title}: screening", Scale.Steps, new("features proven zero so far"), [new("zeros of the optimum", Pen.Guide, [(1, zeros), (Length, zeros)]), .. runs.Select(run => run.Screened)]));

            claims.Add(new($"{problem.Title}: the support is identified almost immediately.",
                $"Last step outside it: {string.Join(", ", runs.Select(run => $"{run.Strays.Name} {run.Identified:N0}"))}. (Within the first 100 of {Length:N0} counts.)", runs.All(run => run.Identified <= 100)));
            claims.Add(new($"{problem.Title}: averaging's smaller gap lets screening prove more, sooner.",
                $"Of {zeros} zeros, proven after {Length:N0} steps: {string.Join(", ", runs.Select(run => $"{run.Screened.Name} {run.Screened.Points[^1].Y}"))}. " +
                $"First proof at step: {string.Join(", ", runs.Select(run => run.Screened.Points.FirstOrDefault(point => point.Y > 0).X is > 0 and var k ? $"{k:N0}" : "never"))}.",
                runs[^1].Screened.Points.Sum(point => point.Y) > runs[0].Screened.Points.Sum(point => point.Y)));
        }

        return new("support", "5d. Support identified, and features screened", "The support is that of the optimum, solved to 1e-13. For rk4, the first of a step's four atoms is counted.", 2, plots) { Claims = claims };
    }

    private static (Curve Strays, Curve Screened, int Identified) Follow(SensingProblem problem, string method)
    {
        var screening = new Screening(problem.Objective, problem.Ball);
        var sampled = Curve.Thinned([.. Enumerable.Range(1, Length)]).ToHashSet();
        HashSet<int> proven = [];
        List<(double, double)> screened = [];
        var trace = problem.Solve(method, Steps(Length) with
        {
            Callback = progress =>
            {
                if (sampled.Contains(progress.Iteration))
                {
                    proven.UnionWith(screening.ProvenZero(progress.X));
                    screened.Add((progress.Iteration, proven.Count));
                }

                return true;
            },
        }).Trace;

        double strays = 0;
        var counts = trace.SkipLast(1).Select(point => (point.Iteration + 1.0, strays += problem.Optimum.X[point.Axis!.Value] == 0 ? 1 : 0));
        return (new(method, Pen.Of(method), Curve.Thinned([.. counts])), new(method, Pen.Of(method), screened), Convergence.IdentificationStep(trace, problem.Optimum.X));
    }
}
