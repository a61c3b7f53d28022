using static RkFw.Cli.Reproduction;

namespace RkFw.Cli;

/// <summary>The paper's case study of where the optimum can lie.</summary>
internal static class PlaneCases
{
    private const int Drawn = 20,
        Measured = 10_000;
    private static readonly string[] Methods = ["vanilla", "rk4", "averaged", "momentum", "nesterov"];
    private static readonly bool[] Searches = [false, true];

    public static IEnumerable<Figure> Figures()
    {
        var settings = Searches
            .SelectMany(search =>
                PlaneCase.All.Select(
                    (plane, i) => (Number: i + 1, Plane: plane, Search: search, Title: plane.Title + (search ? ", searched" : ""))
                )
            )
            .ToList();
        var runs = settings
            .SelectMany(
                _ => Methods,
                (setting, method) =>
                    (Key: (setting.Number, method, setting.Search), Run: setting.Plane.Solve(method, Steps(Measured, setting.Search)))
            )
            .ToDictionary(entry => entry.Key, entry => entry.Run);
        Solution Of(int number, string method, bool search = false) => runs[(number, method, search)];

        double ZigZag(string method) =>
            Convergence.ZigZagEnergy(
                [.. PlaneCase.All[1].Trajectory(method, Steps(100)).Points.Select(point => new[] { point.X, point.Y })],
                5
            );
        double vanilla = ZigZag("vanilla"),
            rk4 = ZigZag("rk4"),
            averaged = ZigZag("averaged");
        yield return new(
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
                        Methods.Take(3).Select(method => setting.Plane.Trajectory(method, Steps(Drawn, setting.Search)))
                    )
                ),
            ]
        )
        {
            Claims =
            [
                new(
                    "On a face vanilla zig-zags, and both proposed methods smooth the path.",
                    $"Zig-zag energy over 100 steps of case 2: vanilla {Words.Number(vanilla)}, rk4 {Words.Number(rk4)}, "
                        + $"averaged {Words.Number(averaged)}.",
                    rk4 < vanilla && averaged < vanilla
                ),
            ],
        };

        Solution[] simple = [Of(2, "vanilla"), Of(2, "vanilla", true), Of(2, "nesterov"), Of(2, "momentum")];
        yield return new(
            "cases-gaps",
            "1b. Five cases in the plane: gaps",
            $"The same cases for {Measured:N0} steps, with the two accelerated baselines. "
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
                            Curve.OfGap(method, Of(setting.Number, method, setting.Search), point => point.Iteration + 1)
                        ),
                    ]
                )),
            ]
        )
        {
            Claims =
            [
                new(
                    "Case 1: vanilla converges as 1/k² or better, and line search at once.",
                    $"Vanilla: {Rate(Of(1, "vanilla"))}. With line search: {Rate(Of(1, "vanilla", true))}.",
                    Slope(Of(1, "vanilla")) < -1.9 && Of(1, "vanilla", true).Iterations <= 3
                ),
                new(
                    "Case 2: neither line search nor the usual accelerations improve on 1/k.",
                    $"Vanilla: {Rate(simple[0])}. Line search: {Rate(simple[1])}. Nesterov: {Rate(simple[2])}. Momentum: "
                        + $"{Rate(simple[3])}. (Steeper than −1.15 counts as better.)",
                    simple.All(run => Slope(run) > -1.15)
                ),
                new(
                    "Case 2: averaging improves the rate, up to k^(−3/2).",
                    $"Averaged: {Rate(Of(2, "averaged"))}.",
                    Slope(Of(2, "averaged")) < -1.15
                ),
                new(
                    "Cases 3 and 5: convergence is linear with line search, and slow without.",
                    $"Vanilla with line search: {Rate(Of(3, "vanilla", true))}, and {Rate(Of(5, "vanilla", true))}. Without: "
                        + $"{Rate(Of(3, "vanilla"))}, and {Rate(Of(5, "vanilla"))}.",
                    Math.Max(Slope(Of(3, "vanilla", true)), Slope(Of(5, "vanilla", true))) == double.NegativeInfinity
                        && Math.Min(Slope(Of(3, "vanilla")), Slope(Of(5, "vanilla"))) > -1.15
                ),
                new(
                    "Case 4: on a strongly convex set, every method reaches 1/k².",
                    string.Join(" ", Methods.Select(method => $"{method}: {Rate(Of(4, method))}.")),
                    Methods.All(method => Slope(Of(4, method)) < -1.8)
                ),
            ],
        };
    }
}
