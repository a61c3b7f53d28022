using OxyPlot;
using static RkFw.Cli.Reproduction;
using static RkFw.Cli.Standard;

namespace RkFw.Cli;

/// <summary>The paper's two stages: a run keeps under the flow's bound, and then discretisation error takes over.</summary>
internal static class FlowBoundFigure
{
    private const int Time = 1000;

    private const string Caption =
        "(f − f*)/(f(x₀) − f*) on sensing, against the flow's bound (c/(c + t))^c. The analysis adds an error of the order of the step size, "
        + "so the first stage is taken to last while the bound is above the step size at Δ = 0.01. The second stage's slope is fitted from t = 100 on, "
        + "for the c whose first stage has ended by then.";

    private static readonly double[] Constants = [1, 2, 4, 8];

    private static readonly (double Delta, Pen Pen)[] Deltas =
    [
        (1, Pen.Of("vanilla") with { Width = 2.4 }),
        (0.1, Pen.Of("vanilla") with { Marker = MarkerType.Square }),
        (0.01, Pen.Of("vanilla") with { Marker = MarkerType.Triangle, Width = 1 }),
    ];

    public static Figure Of(SensingProblem problem)
    {
        var panels = Constants.Select(c => Deltas.Select(entry => Follow(problem, c, entry.Delta, entry.Pen)).ToArray()).ToList();
        return new("flow-bound", "3. The flow's bound", Caption, 4, [.. panels.Select(Draw)]) { Claims = [.. panels.SelectMany(Claims)] };
    }

    private static History Follow(SensingProblem problem, double c, double delta, Pen pen)
    {
        var solution = problem.Solve("vanilla", Steps((int)(Time / delta)) with { StepConstant = c, FirstIndex = 0, TimeStep = delta });
        double[] errors = problem.Errors(solution);
        return new(c, delta, pen, solution, [.. errors.Select((error, step) => (step * delta, error / errors[0]))]);
    }

    private static Plot Draw(History[] runs)
    {
        Curve[] curves =
        [
            .. runs.Select(run => new Curve(
                $"vanilla, Δ = {run.Delta}",
                run.Pen,
                Curve.Thinned(run.Errors).FindAll(point => point.X >= 0.1)
            )),
        ];
        var bound = new Curve("the flow's bound", Pen.Guide, [.. curves[^1].Points.Select(point => (point.X, runs[0].Bound(point.X)))]);
        return new(
            $"c = {runs[0].C}",
            new("time t", IsLog: true),
            new("relative error", IsLog: true, (1e-10, 100), 1e-10),
            [.. curves, bound]
        );
    }

    private static IEnumerable<Claim> Claims(History[] runs)
    {
        var finest = runs[^1];
        double c = finest.C;
        var firstStage = finest.Errors[1..].Where(point => finest.Bound(point.X) > finest.Delta * c / (c + point.X)).ToList();
        double end = firstStage[^1].X;
        var ratios = runs.Select(run => $"{Words.Number(run.LargestRatio(end), 3)} at Δ = {run.Delta}");
        yield return new(
            Topics.FlowBound,
            $"c = {c}, first stage: the flow stays under its bound.",
            $"Up to t = {end:F0} the largest ratio to the bound is {string.Join(", ", ratios)}. The last decides.",
            UnderBound(firstStage, finest.Bound)
        );
        if (end >= FitFrom)
            yield break;

        int from = (int)(FitFrom / finest.Delta);
        double slope = Slope([.. finest.Errors.Select(point => point.Y)], from);
        yield return new(
            Topics.SecondStage,
            $"c = {c}, second stage: discretisation error takes over, and forces a rate of 1/k.",
            $"At Δ = {finest.Delta} the error has slope {slope:F2}, to the bound's −{c}, and ends {Words.Number(finest.Errors[^1].Y / finest.Bound(Time), 2)} "
                + $"times the bound. It is the gap that has slope {Convergence.Slope(finest.Solution.Trace.Skip(from)):F2}.",
            SlopeAbout(slope, -1)
        );
    }

    private sealed record History(double C, double Delta, Pen Pen, Solution Solution, (double X, double Y)[] Errors)
    {
        public double Bound(double t) => Math.Pow(C / (C + t), C);

        public double LargestRatio(double until) => Errors[1..].Where(point => point.X <= until).Max(point => point.Y / Bound(point.X));
    }
}
