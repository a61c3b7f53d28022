namespace RkFw.Cli;

/// <summary>A named line. Those with the same name share an entry in the legend.</summary>
internal sealed record Curve(string Name, Pen Pen, IReadOnlyList<(double X, double Y)> Points)
{
    /// <summary>The least gap so far of a method's traced solve.</summary>
    public static Curve OfGap(string method, Solution solution, Func<TracePoint, double> x)
    {
        double least = double.PositiveInfinity;
        return new(method, Pen.Of(method), Thinned([.. solution.Trace.Select(point => (x(point), least = Math.Min(least, point.Gap)))]));
    }

    /// <summary>About sixty points a decade, and the last: all that a log axis can show.</summary>
    public static List<T> Thinned<T>(IReadOnlyList<T> points)
    {
        List<T> kept = [];
        for (int i = 0; i < points.Count - 1; i = Math.Max(i + 1, (int)(i * 1.04)))
            kept.Add(points[i]);
        return [.. kept, .. points.TakeLast(1)];
    }
}
