using OxyPlot;
using static RkFw.Cli.Standard;

namespace RkFw.Cli;

/// <summary>The paper's two tables of zig-zag energy: by time step, and by scheme.</summary>
internal static class ZigZagFigure
{
    private const int Time = 100,
        ShortWindow = 5,
        LongWindow = 20;

    private static readonly double[] Deltas = [1, 0.1, 0.01];
    private static readonly string[] Schemes = ["vanilla", "midpoint", "rk4"];

    private static readonly Energies PrintedSensing =
            new(
                "The paper: Sensing",
                [new(105.90, 140.29), new(10.49, 13.86), new(1.05, 1.39)],
                [new(105.90, 140.29), new(0.57, 1.0018), new(0.015, 0.033)]
            ),
        PrintedMadelon =
            new(
                "The paper: Madelon",
                [new(0.11, 0.23), new(0.021, 0.028), new(0.0021, 0.0028)],
                [new(0.031, 0.040), new(0.025, 0.029), new(0.025, 0.029)]
            );

    public static Figure Of(SensingProblem signed, TableProblem? data)
    {
        List<Energies> sets = [Measure(signed.Title, signed.Objective, signed.Ball)];
        List<Claim> claims = [.. Claims(sets[0], PrintedSensing)];
        string note = "Add Madelon's training set with --data.";
        if (data is not null)
        {
            double radius = data.Classes.Count == 0 ? Deviation([.. data.Objective.Loss.Targets]) : 1;
            sets.Add(Measure(Path.GetFileName(data.Name), data.Objective, new(radius)));
            note = "The data file is standardised, with an intercept, at radius 1 (for a regression, one deviation of the target). ";
            note += IsMadelon(data)
                ? "It is Madelon's training set."
                : "It is not Madelon's training set, so no printed figure is judged by it.";
            if (IsMadelon(data))
                claims.AddRange(Claims(sets[1], PrintedMadelon));
        }

        Energies[] listed = [.. sets, PrintedSensing, PrintedMadelon];
        string caption =
            $"Logistic regression, as in the paper, over {Time} units of time; each cell gives windows of {ShortWindow} / {LongWindow} steps. "
            + $"The paper's radius and scaling are not given, so only ratios compare. {note} The paper's third set, Gisette, is not run.";
        return new("zigzag", "6b. Zig-zag energy", caption, 2, [.. sets.Select((set, i) => Draw(i == 0 ? set.Name : "The data file", set))])
        {
            Tables =
            [
                new(["By time step", .. Deltas.Select(delta => $"Δ = {delta}")], [.. listed.Select(set => Row(set.Name, set.ByDelta))]),
                new(["By scheme, at Δ = 1", .. Schemes], [.. listed.Select(set => Row(set.Name, set.ByScheme))]),
            ],
            Claims = claims,
        };
    }

    /// <summary>The training set is known by its shape and the sum of its entries, which are whole numbers.</summary>
    private static bool IsMadelon(TableProblem data) =>
        data is { Classes.Count: 2, Matrix: { Rows: 2000, Columns: 500 } matrix }
        && matrix.Multiply(Vectors.Filled(500, 1)).Sum() == 488_083_511;

    private static Plot Draw(string title, Energies set) =>
        new(
            title,
            new("time step Δ", IsLog: true),
            new("zig-zag energy", IsLog: true),
            [
                new(
                    $"vanilla, windows of {ShortWindow}",
                    Pen.Of("vanilla"),
                    [.. Deltas.Zip(set.ByDelta, (delta, energy) => (delta, energy.Short))]
                ),
                new(
                    $"vanilla, windows of {LongWindow}",
                    Pen.Of("vanilla") with
                    {
                        Marker = MarkerType.Square,
                        Line = LineStyle.Dash,
                    },
                    [.. Deltas.Zip(set.ByDelta, (delta, energy) => (delta, energy.Long))]
                ),
            ]
        );

    private static Claim[] Claims(Energies set, Energies printed) =>
        [
            new(
                Topics.EnergyByStep,
                $"{set.Name}: each tenfold cut in Δ divides the energy, by {printed.FirstCut:F1} and then {printed.SecondCut:F1}.",
                $"By {set.FirstCut:F1} and then {set.SecondCut:F1}.",
                RatioAsPrinted(set.FirstCut, printed.FirstCut) & RatioAsPrinted(set.SecondCut, printed.SecondCut)
            ),
            new(
                Topics.EnergyByScheme,
                $"{set.Name}: RK4 cuts the energy {printed.Rk4Cut:#,0.##}-fold.",
                $"It cuts it {set.Rk4Cut:F2}-fold.",
                RatioAsPrinted(set.Rk4Cut, printed.Rk4Cut)
            ),
        ];

    private static Energies Measure(string name, IObjective objective, L1Ball ball) =>
        new(
            name,
            [.. Deltas.Select(delta => Measure(objective, ball, "vanilla", delta))],
            [.. Schemes.Select(scheme => Measure(objective, ball, scheme, 1))]
        );

    /// <summary>Block by block, so that a wide data set's path is never held whole.</summary>
    private static Energy Measure(IObjective objective, L1Ball ball, string method, double delta)
    {
        List<double[]> block = [];
        List<Energy> energies = [];
        var options = Reproduction.Steps((int)Math.Round(Time / delta)) with
        {
            TimeStep = delta,
            Callback = progress =>
            {
                block.Add([.. progress.X]);
                if (block.Count > LongWindow)
                {
                    energies.Add(new(Convergence.ZigZagEnergy(block, ShortWindow), Convergence.ZigZagEnergy(block, LongWindow)));
                    block.RemoveRange(0, LongWindow);
                }

                return true;
            },
        };
        Reproduction.Solve(objective, ball, method, options);
        return energies.Count == 0 ? default : new(energies.Average(energy => energy.Short), energies.Average(energy => energy.Long));
    }

    private static string[] Row(string name, Energy[] energies) =>
        [name, .. energies.Select(energy => $"{Words.Number(energy.Short, 4)} / {Words.Number(energy.Long, 4)}")];

    private static double Deviation(List<double> values)
    {
        double mean = values.Average();
        return Math.Sqrt(values.Average(value => (value - mean) * (value - mean)));
    }

    private readonly record struct Energy(double Short, double Long);

    private sealed record Energies(string Name, Energy[] ByDelta, Energy[] ByScheme)
    {
        public double FirstCut => ByDelta[0].Short / ByDelta[1].Short;

        public double SecondCut => ByDelta[1].Short / ByDelta[2].Short;

        public double Rk4Cut => ByScheme[0].Short / ByScheme[2].Short;
    }
}
