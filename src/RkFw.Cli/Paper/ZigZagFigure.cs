using OxyPlot;

namespace RkFw.Cli;

/// <summary>The paper's two tables of zig-zag energy: by time step, and by scheme.</summary>
internal static class ZigZagFigure
{
    private const int Time = 100;
    private static readonly double[] Deltas = [1, 0.1, 0.01];
    private static readonly string[] Schemes = ["vanilla", "midpoint", "rk4"];

    public static Figure Of(SensingProblem sensing, Problem? data)
    {
        List<Measured> sets = [Measure("Sensing", sensing.Objective, sensing.Ball)];
        if (data is not null)
        {
            sets.Add(
                Measure(
                    Path.GetFileName(data.Data.Name),
                    data.Objective,
                    new(data.Classes is null ? Deviation(data.Data.Targets.Numbers) : 1)
                )
            );
        }

        string[][] paperByDelta =
        [
            ["The paper: Sensing", "105.90 / 140.29", "10.49 / 13.86", "1.05 / 1.39"],
            ["The paper: Madelon", "0.11 / 0.23", "0.021 / 0.028", "0.0021 / 0.0028"],
        ];
        string[][] paperByScheme =
        [
            ["The paper: Sensing", "105.90 / 140.29", "0.57 / 1.0018", "0.015 / 0.033"],
            ["The paper: Madelon", "0.031 / 0.040", "0.025 / 0.029", "0.025 / 0.029"],
        ];
        return new(
            "zigzag",
            "6b. Zig-zag energy",
            $"Over {Time} units of time; each cell gives windows of 5 / 20 steps. "
                + "The paper's radius and scaling are not given, so only ratios compare. "
                + (
                    data is null
                        ? "Add a data set with --data."
                        : "The data file is standardised, with an intercept, at radius 1 (for a regression, one deviation of the target)."
                )
                + " The paper's third set, Gisette, is not run.",
            2,
            [
                .. sets.Select(
                    (set, i) =>
                        new Plot(
                            i == 0 ? "Sensing" : "The data file",
                            new("time step Δ", IsLog: true),
                            new("zig-zag energy", IsLog: true),
                            [
                                new(
                                    "vanilla, windows of 5",
                                    Pen.Of("vanilla"),
                                    [.. Deltas.Zip(set.ByDelta, (delta, energy) => (delta, energy.Short))]
                                ),
                                new(
                                    "vanilla, windows of 20",
                                    Pen.Of("vanilla") with
                                    {
                                        Marker = MarkerType.Square,
                                        Line = LineStyle.Dash,
                                    },
                                    [.. Deltas.Zip(set.ByDelta, (delta, energy) => (delta, energy.Long))]
                                ),
                            ]
                        )
                ),
            ]
        )
        {
            Tables =
            [
                new(
                    ["By time step", .. Deltas.Select(delta => $"Δ = {delta}")],
                    [.. sets.Select(set => Row(set.Name, set.ByDelta)), .. paperByDelta]
                ),
                new(["By scheme, at Δ = 1", .. Schemes], [.. sets.Select(set => Row(set.Name, set.ByScheme)), .. paperByScheme]),
            ],
            Claims = [.. sets.SelectMany(Claims)],
        };
    }

    private static IEnumerable<Claim> Claims(Measured set, int position)
    {
        double first = set.ByDelta[0].Short / set.ByDelta[1].Short,
            second = set.ByDelta[1].Short / set.ByDelta[2].Short,
            cut = set.ByScheme[0].Short / set.ByScheme[2].Short;
        double printed = position == 0 ? 105.90 / 0.015 : 0.031 / 0.025;
        return
        [
            new(
                $"{set.Name}: energy falls in proportion to Δ.",
                $"Each tenfold cut in Δ divides it by {first:F1}, then {second:F1}. (5 to 20 counts.)",
                Math.Min(first, second) >= 5 && Math.Max(first, second) <= 20
            ),
            new(
                position == 0
                    ? $"{set.Name}: RK4 cuts the energy about 7,000-fold."
                    : $"{set.Name}: on Madelon, RK4 cuts the energy {printed:F2}-fold.",
                $"It cuts it {cut:F2}-fold. (Within a factor of 2 counts.)",
                cut > printed / 2 && cut < printed * 2
            ),
        ];
    }

    private static Measured Measure(string name, IObjective objective, L1Ball ball)
    {
        return new(name, [.. Deltas.Select(delta => Energy("vanilla", delta))], [.. Schemes.Select(scheme => Energy(scheme, 1))]);

        // Block by block, so that a wide data set's path is never held whole.
        (double, double) Energy(string method, double delta)
        {
            List<double[]> block = [];
            List<(double Short, double Long)> energies = [];
            Reproduction.Solve(
                objective,
                ball,
                method,
                Reproduction.Steps((int)Math.Round(Time / delta)) with
                {
                    TimeStep = delta,
                    Callback = progress =>
                    {
                        block.Add([.. progress.X]);
                        if (block.Count > 20)
                        {
                            energies.Add((Convergence.ZigZagEnergy(block, 5), Convergence.ZigZagEnergy(block, 20)));
                            block.RemoveRange(0, 20);
                        }

                        return true;
                    },
                }
            );
            return energies.Count == 0 ? (0, 0) : (energies.Average(energy => energy.Short), energies.Average(energy => energy.Long));
        }
    }

    private static string[] Row(string name, (double Short, double Long)[] energies) =>
        [name, .. energies.Select(energy => $"{Words.Number(energy.Short)} / {Words.Number(energy.Long)}")];

    private static double Deviation(List<double> values)
    {
        double mean = values.Average();
        return Math.Sqrt(values.Average(value => (value - mean) * (value - mean)));
    }

    private sealed record Measured(string Name, (double Short, double Long)[] ByDelta, (double Short, double Long)[] ByScheme);
}
