namespace RkFw.Cli;

/// <summary>A named line. Those with the same name share an entry in the legend.</summary>
internal sealed record Curve(string Name, Pen Pen, IReadOnlyList<(double X, double Y)> Points)
{
    public const string Smoothing =
        "A gap jumps from step to step, so each point of a gap curve is the geometric mean over the last tenth of "
        + "the steps before it.";

    /// <summary>The gap of a method's traced solve.</summary>
    public static Curve OfGap(string method, Solution solution, Func<TracePoint, double> x, Pen? pen = null) =>
        new(method, pen ?? Pen.Of(method), [.. Thinned(solution.Trace).Select(point => (x(point), TypicalGap(solution, point.Iteration)))]);

    /// <summary>A figure at each step, smoothed as gaps are.</summary>
    public static Curve Smoothed(string name, Pen pen, double[] values, Func<int, double> x) =>
        new(name, pen, [.. Thinned([.. Enumerable.Range(0, values.Length)]).Select(step => (x(step), Typical(values, step)))]);

    /// <summary>The gap around a step, as <see cref="Smoothing"/> says. Where a solve has converged, it is that step's own.</summary>
    public static double TypicalGap(Solution solution, int step) =>
        step == solution.Iterations && solution.Status is Status.Converged or Status.Stalled
            ? solution.Gap
            : Typical(k => solution.Trace[k].Gap, step);

    public static double Typical(double[] values, int step) => Typical(k => values[k], step);

    /// <summary>About sixty points a decade, and the last: all that a log axis can show.</summary>
    public static List<T> Thinned<T>(IReadOnlyList<T> points)
    {
        List<T> kept = [];
        for (int i = 0; i < points.Count - 1; i = Math.Max(i + 1, (int)(i * 1.04)))
            kept.Add(points[i]);
        return [.. kept, .. points.TakeLast(1)];
    }

    private static double Typical(Func<int, double> value, int step) =>
        Math.Exp(
            Enumerable.Range(step - step / 10, step / 10 + 1).Select(value).Where(size => size > 0).DefaultIfEmpty(0).Average(Math.Log)
        );
}
