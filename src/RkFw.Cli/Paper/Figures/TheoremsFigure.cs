using OxyPlot;
using static RkFw.Cli.Reproduction;
using static RkFw.Cli.Standard;

namespace RkFw.Cli;

/// <summary>What the paper proves of averaging, under the theorems' own conditions.</summary>
internal static class TheoremsFigure
{
    /// <summary>The local theorem needs c ≥ 3p/2 + 1.</summary>
    private const double Constant = 3;

    private const int Length = 10_000,
        FlowTime = 1000;

    private static readonly double[] Powers = [1, 0.75, 0.5],
        Deltas = [1, 0.1, 0.001];

    public static Figure Of(SensingProblem problem)
    {
        var vanilla = Follow(problem, "vanilla", Pen.Of("vanilla"), new Vanilla());
        var averaged = Powers.Select((p, i) => Follow(problem, $"averaged, p = {p}", Pen.Numbered(2 + i), new Averaged(p))).ToList();
        var flows = Deltas.Select((delta, i) => Flow(problem, delta, i)).ToList();
        History[] runs = [vanilla, .. averaged];
        Plot[] plots =
        [
            new("f − f*", Scale.Steps, new("f − f*", IsLog: true), [.. runs.Select(run => run.Draw(run.Errors))]),
            new("The discretisation term", Scale.Steps, new("‖s̄ − x‖", IsLog: true), [.. runs.Select(run => run.Draw(run.Distances))]),
            new(
                "Towards the averaged flow, p = 1",
                new("time t", IsLog: true),
                new("f − f*", IsLog: true),
                [.. flows.Select(flow => flow.Curve)]
            ),
        ];
        Claim[] claims =
        [
            .. Powers.Zip(averaged, LocalRate),
            new(
                Topics.AveragingValue,
                "Averaging improves the rate of f − f*, which is what the theorems bound.",
                $"Vanilla: slope {Slope(vanilla.Errors):F2}. Averaged, p = 1: slope {Slope(averaged[0].Errors):F2}.",
                Steeper(Slope(averaged[0].Errors), than: Slope(vanilla.Errors))
            ),
            new(
                Topics.AveragingBounds,
                "Vanilla's ‖s − x‖ does not decay, and averaging makes ‖s̄ − x‖ decay.",
                string.Join(" ", runs.Select(run => $"{run.Name}: slope {Slope(run.Distances):F2}.")),
                SlopeAbout(Slope(vanilla.Distances), 0) & Verdict.All(averaged.Select(run => Steeper(Slope(run.Distances), 0)))
            ),
            new(
                Topics.AveragingBounds,
                "On the averaged flow f − f* falls as log(t)/t^c.",
                $"The slope of (f − f*)/log(t) is {string.Join(", ", flows.Zip(Deltas, (flow, delta) => $"{flow.Slope:F2} at Δ = {delta}"))}. The last decides.",
                SlopeOrSteeper(flows[^1].Slope, -Constant)
            ),
        ];
        string caption =
            $"Sensing on a face, with c = {Constant}, since the local theorem needs c ≥ 3p/2 + 1. For vanilla s̄ is the oracle's atom. "
            + "A flow's slope is fitted from t = 100 on.";
        return new("theorems", "5c. The theorems on averaging", caption, 3, plots) { Claims = claims };
    }

    private static Claim LocalRate(double p, History run) =>
        new(
            Topics.AveragingBounds,
            $"p = {p}: f − f* is O(k^(−3p/2)).",
            $"Slope {Slope(run.Errors):F2}.",
            SlopeOrSteeper(Slope(run.Errors), -1.5 * p)
        );

    private static History Follow(SensingProblem problem, string name, Pen pen, Method method)
    {
        List<double> distances = [];
        double[] previous = [];
        var options = Steps(Length) with
        {
            StepConstant = Constant,
            Callback = progress =>
            {
                // Step k moves x by γ(k)(s̄ − x), which gives s̄ away.
                double gamma = Constant / (Constant + progress.Iteration);
                distances.Add(
                    progress.Iteration == 0 ? 0 : Math.Sqrt(Vectors.DotOfDifferences(progress.X, previous, progress.X, previous)) / gamma
                );
                previous = [.. progress.X];
                return true;
            },
        };
        return new(name, pen, problem.Errors(FrankWolfe.Minimize(problem.Objective, problem.Ball, method, options)), [.. distances]);
    }

    private static (Curve Curve, double Slope) Flow(SensingProblem problem, double delta, int rank)
    {
        int stride = (int)Math.Round(1 / delta);
        double[] errors = problem.Errors(
            problem.Solve("averaged", Steps(FlowTime * stride) with { StepConstant = Constant, TimeStep = delta })
        );
        double[] atWholeTimes = [.. errors.Where((_, step) => step % stride == 0)];
        var pen = Pen.Of("averaged") with { Marker = Pen.Numbered(4 + rank).Marker, Line = LineStyle.Dash };
        return (
            Curve.Smoothed($"averaged, Δ = {delta}", pen, atWholeTimes, time => time),
            Slope([.. atWholeTimes.Select((error, t) => error / Math.Log(t))])
        );
    }

    private sealed record History(string Name, Pen Pen, double[] Errors, double[] Distances)
    {
        public Curve Draw(double[] values) => Curve.Smoothed(Name, Pen, values, step => step);
    }
}
