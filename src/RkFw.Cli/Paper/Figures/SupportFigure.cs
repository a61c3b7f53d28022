using static RkFw.Cli.Reproduction;

namespace RkFw.Cli;

/// <summary>When each method finds the optimum's support, and how much its gap lets screening prove.</summary>
internal static class SupportFigure
{
    private static readonly string[] Methods = ["vanilla", "rk4", "averaged"];

    public static Figure Of(SensingProblem[] problems)
    {
        List<Plot> plots = [];
        List<Claim> claims = [];
        foreach (var problem in problems)
        {
            // A least-squares step is a hundred times cheaper, and its screening starts later.
            int zeros = problem.Optimum.X.Count(weight => weight == 0),
                support = problem.Optimum.X.Length - zeros,
                length = problem.Objective is LeastSquares ? 100_000 : 10_000;
            var runs = Methods.Select(method => Follow(problem, method, length)).ToList();
            Plot Counts(string title, string axis, int best, Func<History, Curve> curve) =>
                new(
                    $"{problem.Title}: {title}",
                    Scale.Steps,
                    new(axis),
                    [new("the optimum", Pen.Guide, [(1, best), (length, best)]), .. runs.Select(curve)]
                );
            plots.Add(Counts("support", "non-zero features", support, run => run.Support));
            plots.Add(Counts("screening", "features proven zero so far", zeros, run => run.Screened));

            string Each(Func<History, object> figure) => string.Join(", ", runs.Select(run => $"{run.Support.Name} {figure(run):N0}"));
            claims.Add(
                new(
                    Topics.Support,
                    $"{problem.Title}: the support is identified almost immediately.",
                    $"Of {length:N0} steps, the last with an atom outside it: {Each(run => run.Identified == 0 ? "none" : run.Identified)}.",
                    Verdict.All(runs.Select(run => Standard.Early(run.Identified)))
                )
            );
            claims.Add(
                new(
                    Topics.Screening,
                    $"{problem.Title}: averaging's smaller gap lets screening prove more, sooner.",
                    $"Of {zeros} zeros, proven after {length:N0} steps: {Each(run => run.Screened.Points[^1].Y)}. "
                        + $"First proof at step: {Each(run => run.FirstProof > 0 ? run.FirstProof : "never")}. "
                        + $"The mean over the drawn points decides: {Each(run => run.MeanProven)}.",
                    Standard.Larger(runs[^1].MeanProven, runs[0].MeanProven)
                )
            );
        }

        return new(
            "support",
            "5f. Support identified, and features screened",
            "The support is that of the optimum, solved to 1e-13. "
                + "For rk4's last step outside it, the first of a step's four atoms is counted.",
            2,
            plots
        )
        {
            Claims = claims,
        };
    }

    private static History Follow(SensingProblem problem, string method, int length)
    {
        var screening = new Screening(problem.Objective, problem.Ball);
        var sampled = Curve.Thinned([.. Enumerable.Range(1, length)]).ToHashSet();
        HashSet<int> proven = [];
        List<(double, double)> support = [],
            screened = [];
        var trace = problem
            .Solve(
                method,
                Steps(length) with
                {
                    Callback = progress =>
                    {
                        if (sampled.Contains(progress.Iteration))
                        {
                            proven.UnionWith(screening.ProvenZero(progress.X));
                            support.Add((progress.Iteration, progress.X.Length - progress.X.Count(0.0)));
                            screened.Add((progress.Iteration, proven.Count));
                        }

                        return true;
                    },
                }
            )
            .Trace;

        return new(
            new(method, Pen.Of(method), support),
            new(method, Pen.Of(method), screened),
            Convergence.IdentificationStep(trace, problem.Optimum.X)
        );
    }

    private sealed record History(Curve Support, Curve Screened, int Identified)
    {
        public double MeanProven => Screened.Points.Average(point => point.Y);

        public double FirstProof => Screened.Points.FirstOrDefault(point => point.Y > 0).X;
    }
}
