using static RkFw.Cli.Reproduction;

namespace RkFw.Cli;

/// <summary>The gap against gradient calls on the two sensing problems.</summary>
internal static class SensingFigures
{
    private const int Calls = 10_000;
    private static readonly string[] Compared = ["vanilla", "rk4", "averaged", "averaged-gradient", "away"];

    public static Figure Methods(SensingProblem[] problems)
    {
        List<Plot> plots = [];
        List<Claim> claims = [];
        foreach (var problem in problems)
        {
            var scheduled = Compared.ToDictionary(method => method, method => Run(problem, method, lineSearch: false));
            var searched = Compared.ToDictionary(method => method, method => Run(problem, method, lineSearch: true));
            var gap = GapScale(scheduled["vanilla"], decades: 7);
            plots.Add(
                new(
                    problem.Title,
                    Scale.Calls,
                    gap,
                    [.. Compared.Select(method => Curve.OfGap(method, scheduled[method], point => point.GradientCalls))]
                )
            );
            plots.Add(
                new(
                    $"{problem.Title}, with line search",
                    Scale.Calls,
                    gap,
                    [.. Compared.Select(method => Curve.OfGap(method, searched[method], point => point.GradientCalls))]
                )
            );
            claims.AddRange(Claims(problem.Title, scheduled, searched));
        }

        return new(
            "sensing",
            "5a. Compressed sensing",
            "Least squares on 500 × 500, and logistic regression on the signs of 5000 × 100, "
                + "each with a tenth of the weights planted and a radius of 0.8 times their 1-norm. "
                + "Away steps always use line search.",
            2,
            plots
        )
        {
            Claims = claims,
        };
    }

    public static Figure Schemes(SensingProblem problem, int position)
    {
        var vanilla = Run(problem, "vanilla", lineSearch: false);
        var runs = SchemesCommand
            .BuiltIn.Select(scheme => (Scheme: scheme, Solution: Run(problem, scheme.Name, lineSearch: false)))
            .ToList();
        var feasible = runs.Where(run => run.Scheme.FeasibleFrom is not null).ToList();
        double[] slopes = [.. feasible.Select(run => Slope(run.Solution))],
            ratios = [.. feasible.Select(run => LastGap(run.Solution) / LastGap(vanilla))];
        var gap = GapScale(vanilla, decades: 5);

        return new(
            $"schemes-{problem.Name}",
            $"5{(char)('b' + position)}. Every scheme on {problem.Title.ToLowerInvariant()}",
            "Each built-in scheme beside vanilla. One marked † is never feasible, "
                + "and its gap means little wherever its iterate is outside the ball.",
            4,
            [
                .. runs.Select(run => new Plot(
                    run.Scheme.Name + (run.Scheme.FeasibleFrom is null ? " †" : ""),
                    Scale.Calls,
                    gap,
                    [
                        Curve.OfGap("vanilla", vanilla, point => point.GradientCalls),
                        Curve.OfGap(run.Scheme.Name, run.Solution, point => point.GradientCalls),
                    ]
                )),
            ]
        )
        {
            Claims =
            [
                new(
                    "The schemes differ little, and all stay at 1/k.",
                    $"The {feasible.Count} feasible schemes have slopes from {slopes.Min():F2} to {slopes.Max():F2} (within 0.15 "
                        + $"of −1 counts), and end at {ratios.Min():F1} to {ratios.Max():F1} times vanilla's gap.",
                    slopes.All(slope => Math.Abs(slope + 1) < 0.15)
                ),
            ],
        };
    }

    private static Scale GapScale(Solution vanilla, int decades)
    {
        double top = Math.Pow(10, Math.Ceiling(Math.Log10(vanilla.Trace.Max(point => point.Gap)))),
            bottom = top / Math.Pow(10, decades);
        return Scale.Gap with { Floor = bottom, Range = (bottom, top) };
    }

    private static Solution Run(SensingProblem problem, string method, bool lineSearch) =>
        problem.Solve(method, Steps(Calls / ((Choices.Method(method).Method as Multistep)?.Certificate.Stages ?? 1), lineSearch));

    private static IEnumerable<Claim> Claims(string title, Dictionary<string, Solution> scheduled, Dictionary<string, Solution> searched)
    {
        var (vanilla, rk4, averaged) = (scheduled["vanilla"], scheduled["rk4"], scheduled["averaged"]);
        double perStep = LastGap(rk4) / Curve.TypicalGap(vanilla, rk4.Iterations),
            perCall = LastGap(rk4) / LastGap(vanilla);
        return
        [
            new(
                $"{title}: vanilla converges as 1/k, with or without line search.",
                $"Schedule: {Rate(vanilla)}. Line search: {Rate(searched["vanilla"])}. (Within 0.15 of −1 counts.)",
                Math.Max(Math.Abs(Slope(vanilla) + 1), Math.Abs(Slope(searched["vanilla"]) + 1)) < 0.15
            ),
            new(
                $"{title}: averaging is faster, up to k^(−3/2).",
                $"Averaged: {Rate(averaged)}, and a gap {LastGap(vanilla) / LastGap(averaged):F0} times smaller than "
                    + $"vanilla's after {Calls:N0} steps.",
                Slope(averaged) < -1.15 && LastGap(averaged) < LastGap(vanilla)
            ),
            new(
                $"{title}: multistep gains a constant factor.",
                $"rk4's gap is {perStep:F2} times vanilla's after equally many steps, "
                    + $"and {perCall:F2} times after equally many gradient calls, the paper's own measure.",
                perCall < 1
            ),
            new(
                $"{title}: averaging gradients does not improve on 1/k.",
                $"Averaged gradient: {Rate(scheduled["averaged-gradient"])}. (Steeper than −1.15 counts as better.)",
                Slope(scheduled["averaged-gradient"]) > -1.15
            ),
            new(
                $"{title}: away steps are the superior method, at the cost of keeping atoms.",
                $"Away: {Rate(scheduled["away"])}, with {scheduled["away"].Atoms.Count} atoms kept.",
                LastGap(scheduled["away"]) < LastGap(averaged)
            ),
        ];
    }
}
