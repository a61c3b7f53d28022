using static RkFw.Cli.Standard;

namespace RkFw.Cli;

/// <summary>The paper's last figure, of multistep methods that are not Runge-Kutta schemes, and beside it the methods that average.</summary>
internal static class MemoryFigure
{
    private static readonly string[] Linear = ["vanilla", "adams-bashforth2", "ssp-three-step"],
        Averaging = ["vanilla", "averaged", "lookahead", "cascade"];

    public static Figure Of(SensingProblem[] problems)
    {
        string[] all = [.. Linear.Union(Averaging)];
        return new(
            "memory",
            "5g. Other multistep methods, and more averages",
            "The paper does not name the methods that it tried outside the Runge-Kutta family, so the choice of schemes is ours. Adams-Bashforth is not "
                + "proved feasible. Lookahead and cascade are our additions, and their rates are measured, not proved.",
            2,
            [
                .. problems.SelectMany(problem =>
                    new[] { Plot(problem, "other multistep methods", Linear), Plot(problem, "averages", Averaging) }
                ),
            ]
        )
        {
            Tables =
            [
                new(
                    ["Slope of the gap", .. all],
                    [.. problems.Select(problem => (string[])[problem.Title, .. all.Select(method => $"{problem.Run(method).Slope:F2}")])]
                ),
            ],
            Claims = [.. problems.SelectMany(Claims)],
        };
    }

    private static Plot Plot(SensingProblem problem, string title, string[] methods) =>
        new(
            $"{problem.Title}: {title}",
            Scale.Calls,
            SensingFigures.GapScale(problem, methods == Linear ? 5 : 9),
            [.. methods.Select(method => problem.Run(method).Gaps)]
        );

    private static Claim[] Claims(SensingProblem problem)
    {
        SensingRun[] others = [.. Linear.Skip(1).Select(method => problem.Run(method))];
        SensingRun cascade = problem.Run("cascade"),
            lookahead = problem.Run("lookahead");
        return
        [
            new(
                Topics.OtherMultistep,
                $"{problem.Title}: other multistep methods do not improve the rate.",
                string.Join(" ", others.Select(run => $"{run.Method}: {run.Rate}.")),
                Verdict.All(others.Select(run => SlopeAbout(run.Slope, -1)))
            ),
            new(
                Topics.Cascade,
                $"{problem.Title}: a third average ends below Lookahead.",
                $"Cascade: {cascade.Rate}. Lookahead's last gap is {Words.Number(lookahead.LastGap / cascade.LastGap, 2)} times its.",
                Smaller(cascade.LastGap, lookahead.LastGap)
            )
            {
                IsOurs = true,
            },
        ];
    }
}
