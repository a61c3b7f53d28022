using static RkFw.Cli.Reproduction;

namespace RkFw.Cli;

/// <summary>The methods beside the flows that they discretise.</summary>
internal static class Flows
{
    public static Figure Trajectories()
    {
        const int Time = 30,
            Substeps = 1000;
        var plane = PlaneCase.All[1];
        string[] methods = ["vanilla", "rk4", "averaged"];
        var runs = methods
            .Select(method =>
            {
                var steps = plane.Trajectory(method, Steps(Time));
                var flow = plane.Trajectory(method, Steps(Time * Substeps) with { TimeStep = 1.0 / Substeps }).Points;
                double distance = steps
                    .Points.Select(point => flow.Min(other => double.Hypot(point.X - other.X, point.Y - other.Y)))
                    .Average();
                double lag = steps
                    .Points.Select((point, k) => double.Hypot(point.X - flow[k * Substeps].X, point.Y - flow[k * Substeps].Y))
                    .Average();
                return (
                    Plot: plane.Draw(
                        method,
                        [steps, new("its flow", Pen.Guide with { Width = 1.8 }, [.. flow.Where((_, i) => i % 50 == 0)])]
                    ),
                    Distance: distance,
                    Lag: lag
                );
            })
            .ToList();

        Claim Closer(string paper, int i) =>
            new(
                Topics.Smoothing,
                paper,
                "The iterates' mean distance from the flow's path: "
                    + $"{methods[i]} {Words.Number(runs[i].Distance)}, vanilla {Words.Number(runs[0].Distance)}. "
                    + "This decides, as it is what the paper pictures. "
                    + $"From the flow's point at the same time it is {Words.Number(runs[i].Lag)} and {Words.Number(runs[0].Lag)}.",
                Standard.Smaller(runs[i].Distance, runs[0].Distance)
            );
        return new(
            "flows",
            "2. Methods over their flows",
            $"{Time} steps on case 2. Each flow is the same method at Δ = 0.001: " + "FWFlow for vanilla and rk4, AvgFWFlow for averaged.",
            3,
            [.. runs.Select(run => run.Plot)]
        )
        {
            Claims =
            [
                Closer("A multistep method follows the flow more closely than vanilla.", 1),
                Closer("Averaging mirrors its own flow better than vanilla does.", 2),
            ],
        };
    }
}
