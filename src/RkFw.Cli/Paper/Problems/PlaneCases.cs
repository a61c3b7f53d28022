using static RkFw.Cli.Reproduction;
using static RkFw.Cli.Standard;

namespace RkFw.Cli;

/// <summary>The paper's case study of where the optimum can lie.</summary>
internal static class PlaneCases
{
    private const int Drawn = 20,
        Measured = 10_000;
    private static readonly string[] Methods = ["vanilla", "rk4", "averaged", "momentum", "nesterov", "lookahead"];
    private static readonly bool[] WithLineSearch = [false, true];

    public static IEnumerable<Figure> Figures()
    {
        var settings = WithLineSearch
            .SelectMany(lineSearch =>
                PlaneCase.All.Select(
                    (plane, i) =>
                        (Number: i + 1, Plane: plane, LineSearch: lineSearch, Title: plane.Title + (lineSearch ? ", with line search" : ""))
                )
            )
            .ToList();
        var runs = settings
            .SelectMany(
                _ => Methods,
                (setting, method) =>
                    (
                        Key: (setting.Number, method, setting.LineSearch),
                        Run: setting.Plane.Solve(method, Steps(Measured, setting.LineSearch))
                    )
            )
            .ToDictionary(entry => entry.Key, entry => entry.Run);
        Solution Of(int number, string method, bool lineSearch = false) => runs[(number, method, lineSearch)];

        yield return Trajectories(settings.Select(setting => (setting.Plane, setting.LineSearch, setting.Title)));
        yield return new(
            "cases-gaps",
            "1b. Five cases in the plane: gaps",
            $"The same cases for {Measured:N0} steps, with the two accelerated baselines and our Lookahead. "
                + "A curve that reaches the bottom is exact to the precision of doubles.",
            5,
            [
                .. settings.Select(setting => new Plot(
                    setting.Title,
                    Scale.Steps,
                    Scale.Gap with
                    {
                        Floor = 1e-12,
                        Range = (1e-12, 10),
                    },
                    [
                        .. Methods.Select(method =>
                            Curve.OfGap(method, Of(setting.Number, method, setting.LineSearch), point => point.Iteration + 1)
                        ),
                    ]
                )),
            ]
        )
        {
            Claims = Rates(Of),
        };
    }

    private static Figure Trajectories(IEnumerable<(PlaneCase Plane, bool LineSearch, string Title)> settings)
    {
        double ZigZag(string method) =>
            Convergence.ZigZagEnergy(
                [.. PlaneCase.All[1].Trajectory(method, Steps(100)).Points.Select(point => new[] { point.X, point.Y })],
                5
            );
        double vanilla = ZigZag("vanilla"),
            rk4 = ZigZag("rk4"),
            averaged = ZigZag("averaged");
        return new(
            "cases-trajectories",
            "1a. Five cases in the plane: trajectories",
            $"The first {Drawn} steps of vanilla and the two proposed methods on a strongly convex quadratic, "
                + "with the optimum at a vertex, on a face or inside a polytope, and on or inside a disc. "
                + "The top row follows the schedule; the bottom row uses line search.",
            5,
            [
                .. settings.Select(setting =>
                    setting.Plane.Draw(
                        setting.Title,
                        Methods.Take(3).Select(method => setting.Plane.Trajectory(method, Steps(Drawn, setting.LineSearch)))
                    )
                ),
            ]
        )
        {
            Claims =
            [
                new(
                    Topics.Smoothing,
                    "On a face vanilla zig-zags, and both proposed methods smooth the path.",
                    $"Zig-zag energy over 100 steps of case 2: vanilla {Words.Number(vanilla)}, rk4 {Words.Number(rk4)}, "
                        + $"averaged {Words.Number(averaged)}.",
                    Smaller(rk4, vanilla) & Smaller(averaged, vanilla)
                ),
            ],
        };
    }

    private static Claim[] Rates(Func<int, string, bool, Solution> runs)
    {
        double SlopeOf(int number, string method = "vanilla", bool lineSearch = false) => Slope(runs(number, method, lineSearch));
        string RateOf(int number, string method = "vanilla", bool lineSearch = false) => Rate(runs(number, method, lineSearch));
        string[] papers = [.. Methods.Except(["lookahead"])];
        return
        [
            new(
                Topics.EasyCases,
                "Case 1: vanilla converges as 1/k² or better, and line search at once.",
                $"Vanilla: {RateOf(1)}. With line search: {RateOf(1, lineSearch: true)}.",
                SlopeOrSteeper(SlopeOf(1), -2) & AtOnce(runs(1, "vanilla", true).Iterations)
            ),
            new(
                Topics.VanillaIsSlow,
                "Case 2: vanilla's gap falls as 1/k, with or without line search.",
                $"Schedule: {RateOf(2)}. Line lineSearch: {RateOf(2, lineSearch: true)}.",
                SlopeAbout(SlopeOf(2), -1) & SlopeAbout(SlopeOf(2, lineSearch: true), -1)
            ),
            new(
                Topics.NoAcceleration,
                "Case 2: the usual accelerations do not improve on 1/k.",
                $"Nesterov: {RateOf(2, "nesterov")}. Momentum: {RateOf(2, "momentum")}.",
                NoSteeper(SlopeOf(2, "nesterov"), -1) & NoSteeper(SlopeOf(2, "momentum"), -1)
            ),
            new(
                Topics.Averaging,
                "Case 2: averaging improves the rate, up to k^(−3/2).",
                $"Averaged: {RateOf(2, "averaged")}.",
                Steeper(SlopeOf(2, "averaged"), -1)
            ),
            new(
                Topics.EasyCases,
                "Cases 3 and 5: convergence is linear with line search, and slow without.",
                $"Vanilla with line search: {RateOf(3, lineSearch: true)}, and {RateOf(5, lineSearch: true)}. Without: {RateOf(3)}, and {RateOf(5)}.",
                (Exact(SlopeOf(3, lineSearch: true)) & Exact(SlopeOf(5, lineSearch: true)))
                    & (NoSteeper(SlopeOf(3), -1) & NoSteeper(SlopeOf(5), -1))
            ),
            new(
                Topics.EasyCases,
                "Case 4: on a strongly convex set, every method reaches 1/k².",
                string.Join(" ", papers.Select(method => $"{method}: {RateOf(4, method)}.")),
                Verdict.All(papers.Select(method => SlopeOrSteeper(SlopeOf(4, method), -2)))
            ),
            new(
                Topics.Lookahead,
                "Case 4: on a disc, where vanilla has that rate already, Lookahead gains nothing.",
                $"Lookahead: {RateOf(4, "lookahead")}. Vanilla: {RateOf(4)}.",
                NoSteeper(SlopeOf(4, "lookahead"), Math.Min(-2, SlopeOf(4)))
            )
            {
                IsOurs = true,
            },
        ];
    }
}
