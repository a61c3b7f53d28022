using static RkFw.Cli.Standard;

namespace RkFw.Cli;

/// <summary>The methods against gradient calls on the two sensing problems, in our set-up or in the authors'.</summary>
internal static class SensingFigures
{
    private const string OurCaption =
        "Least squares on 500 × 500, and logistic regression on the signs of 5000 × 100, each with a tenth of the weights planted. "
        + "The radius is 0.8 times their 1-norm, so the optimum lies on a face, and line search is exact. Away steps always search. "
        + "The recovery error is the relative distance to the planted weights; for signs, between the directions. Lookahead is our addition.";

    private const string AuthorsCaption =
        "The same data as the authors' code runs it: a radius of 50, and a line search over 25 points from x to where the schedule would go. "
        + "The least-squares optimum is then inside the ball, and the deeper it lies, the more that line search gains.";

    private static readonly string[] Scheduled = ["vanilla", "rk4", "averaged", "averaged-gradient", "away", "lookahead"],
        WithLineSearch = ["vanilla", "rk4", "averaged"];

    public static Figure Of(SensingProblem[] problems)
    {
        var (name, title, caption) = problems[0].IsAsAuthors
            ? ("sensing-authors", "5b. Compressed sensing, in the authors' set-up", AuthorsCaption)
            : ("sensing", "5a. Compressed sensing, on a face", OurCaption);
        caption += $" The planted weights' 1-norms are {string.Join(" and ", problems.Select(problem => $"{problem.PlantedNorm:F1}"))}.";
        return new(name, title, caption, 4, [.. problems.SelectMany(Plots)])
        {
            Tables = [new(["After 10,000 gradients", .. Scheduled, "the optimum"], [.. problems.SelectMany(Rows)])],
            Claims = [.. problems.SelectMany(Claims)],
        };
    }

    public static Scale GapScale(SensingProblem problem, int decades)
    {
        double top = Math.Pow(10, Math.Ceiling(Math.Log10(problem.Run("vanilla").Solution.Trace.Max(point => point.Gap))));
        double bottom = top / Math.Pow(10, decades);
        return Scale.Gap with { Floor = bottom, Range = (bottom, top) };
    }

    private static Plot[] Plots(SensingProblem problem)
    {
        var runs = Array.ConvertAll(Scheduled, method => problem.Run(method));
        var gap = GapScale(problem, decades: 8);
        var error = GapScale(problem, decades: 12) with { Title = "f − f*" };
        return
        [
            new($"{problem.Title}: gap", Scale.Calls, gap, [.. runs.Select(run => run.Gaps)]),
            new("With line search", Scale.Calls, gap, [.. WithLineSearch.Select(method => problem.Run(method, lineSearch: true).Gaps)]),
            new($"{problem.Title}: f − f*", Scale.Calls, error, [.. runs.Select(run => run.Draw(run.Errors))]),
            new(
                $"{problem.Title}: recovery",
                Scale.Calls,
                new("recovery error", IsLog: true),
                [.. runs.Select(run => run.Draw(run.Recovery))]
            ),
        ];
    }

    private static string[][] Rows(SensingProblem problem)
    {
        return
        [
            Row("gap", run => run.LastGap, ""),
            Row("f − f*", run => Curve.Typical(run.Errors, run.Errors.Length - 1), ""),
            Row("recovery error", run => run.Recovery[^1], Words.Number(problem.RecoveryError(problem.Optimum.X), 2)),
        ];

        string[] Row(string figure, Func<SensingRun, double> measure, string optimum) =>
            [$"{problem.Title}: {figure}", .. Scheduled.Select(method => Words.Number(measure(problem.Run(method)), 2)), optimum];
    }

    private static IEnumerable<Claim> Claims(SensingProblem problem)
    {
        string title = problem.Title;
        SensingRun vanilla = problem.Run("vanilla"),
            lineSearched = problem.Run("vanilla", lineSearch: true),
            averaged = problem.Run("averaged"),
            rk4 = problem.Run("rk4"),
            gradient = problem.Run("averaged-gradient"),
            away = problem.Run("away"),
            lookahead = problem.Run("lookahead");
        yield return new(
            Topics.VanillaIsSlow,
            $"{title}: vanilla's gap falls as 1/k, with or without line search.",
            $"Schedule: {vanilla.Rate}. Line search: {lineSearched.Rate}.",
            SlopeAbout(vanilla.Slope, -1) & SlopeAbout(lineSearched.Slope, -1)
        );
        yield return new(
            Topics.Averaging,
            $"{title}: averaging's gap falls faster, up to k^(−3/2).",
            $"Averaged: {averaged.Rate}. Vanilla's last gap is {Words.Number(vanilla.LastGap / averaged.LastGap, 2)} times its.",
            Steeper(averaged.Slope, -1) & Smaller(averaged.LastGap, vanilla.LastGap)
        );

        double perStep = rk4.LastGap / Curve.TypicalGap(vanilla.Solution, rk4.Solution.Iterations);
        yield return new(
            Topics.ConstantFactor,
            $"{title}: multistep gains a constant factor.",
            $"rk4's gap is {rk4.LastGap / vanilla.LastGap:F2} times vanilla's after equally many gradient calls, the paper's own measure, "
                + $"and {perStep:F2} times after equally many steps.",
            Smaller(rk4.LastGap, vanilla.LastGap)
        );
        yield return new(
            Topics.NoAcceleration,
            $"{title}: averaging gradients does not improve on 1/k.",
            $"Averaged gradient: {gradient.Rate}.",
            NoSteeper(gradient.Slope, -1)
        );
        yield return new(
            Topics.Away,
            $"{title}: away steps are the superior method, at the cost of keeping atoms.",
            $"Away: {away.Rate}, and a last gap of {Words.Number(away.LastGap, 2)} to averaging's {Words.Number(averaged.LastGap, 2)}, "
                + $"with {away.Solution.Atoms.Count} atoms kept.",
            Smaller(away.LastGap, averaged.LastGap)
        );
        yield return new(
            Topics.Lookahead,
            $"{title}: Lookahead's gap falls as 1/k², and ends below averaging's. That rate is measured, not proved.",
            $"Lookahead: {lookahead.Rate}. Averaging's last gap is {Words.Number(averaged.LastGap / lookahead.LastGap, 2)} times its.",
            SlopeOrSteeper(lookahead.Slope, -2) & Smaller(lookahead.LastGap, averaged.LastGap)
        )
        {
            IsOurs = true,
        };
    }
}
