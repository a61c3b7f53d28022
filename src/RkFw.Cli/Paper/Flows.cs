using OxyPlot;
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
                paper,
                "The iterates' mean distance from the flow's path: "
                    + $"{methods[i]} {Words.Number(runs[i].Distance)}, vanilla {Words.Number(runs[0].Distance)}. "
                    + "This decides, as it is what the paper pictures. "
                    + $"From the flow's point at the same time it is {Words.Number(runs[i].Lag)} and {Words.Number(runs[0].Lag)}.",
                runs[i].Distance < runs[0].Distance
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

    public static Figure Bound(SensingProblem problem)
    {
        const int Time = 1000;
        double[] constants = [1, 2, 4, 8];
        (double Delta, Pen Pen)[] deltas =
        [
            (1, Pen.Of("vanilla") with { Width = 2.4 }),
            (0.1, Pen.Of("vanilla") with { Marker = MarkerType.Square }),
            (0.01, Pen.Of("vanilla") with { Marker = MarkerType.Triangle, Width = 1 }),
        ];
        List<Plot> plots = [];
        List<Claim> claims = [];
        foreach (double c in constants)
        {
            double Limit(double t) => Math.Pow(c / (c + t), c);
            var curves = deltas
                .Select(entry =>
                {
                    var trace = problem
                        .Solve(
                            "vanilla",
                            Steps((int)(Time / entry.Delta)) with
                            {
                                StepConstant = c,
                                FirstIndex = 0,
                                TimeStep = entry.Delta,
                            }
                        )
                        .Trace;
                    var errors = trace
                        .Select(point =>
                            (
                                X: point.Iteration * entry.Delta,
                                Y: (point.Value - problem.Optimum.Value) / (trace[0].Value - problem.Optimum.Value)
                            )
                        )
                        .ToList();
                    double excess = errors.Max(point => point.Y - Limit(point.X));
                    return (
                        Curve: new Curve($"vanilla, Δ = {entry.Delta}", entry.Pen, Curve.Thinned(errors).FindAll(point => point.X >= 0.1)),
                        Excess: excess,
                        entry.Delta
                    );
                })
                .ToList();

            plots.Add(
                new(
                    $"c = {c}",
                    new("time t", IsLog: true),
                    new("relative error", IsLog: true, (1e-10, 100), 1e-10),
                    [
                        .. curves.Select(run => run.Curve),
                        new("the flow's bound", Pen.Guide, [.. curves[^1].Curve.Points.Select(point => (point.X, Limit(point.X)))]),
                    ]
                )
            );
            claims.Add(
                new(
                    $"c = {c}: the flow stays under (c/(c + t))^c, and a run exceeds that only by its discretisation error.",
                    "The largest excess over the bound is "
                        + $"{string.Join(", ", curves.Select(run => $"{Words.Number(run.Excess, 2)} at Δ = {run.Delta}"))}. "
                        + "(Falling with Δ to under 0.01 counts.)",
                    curves[0].Excess >= curves[1].Excess && curves[1].Excess >= curves[2].Excess && curves[2].Excess < 0.01
                )
            );
        }

        return new("flow-bound", "3. The flow's bound", $"(f − f*)/(f(x₀) − f*) on compressed sensing, from t = 0 to {Time}.", 4, plots)
        {
            Claims = claims,
        };
    }
}
