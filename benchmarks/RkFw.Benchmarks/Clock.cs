using System.Diagnostics;

namespace RkFw.Benchmarks;

/// <summary>Times as the peers are timed, so that the two sides compare.</summary>
internal static class Clock
{
    public static double Once(Action action)
    {
        long began = Stopwatch.GetTimestamp();
        action();
        return (Stopwatch.GetTimestamp() - began) / (double)Stopwatch.Frequency;
    }

    /// <summary>The median seconds of at least five calls and one second, after a second in which the JIT settles.</summary>
    public static double Median(Action action)
    {
        Repeat(action, 1);
        var times = Repeat(action, 5);
        times.Sort();
        return times[times.Count / 2];
    }

    private static List<double> Repeat(Action action, int fewest)
    {
        List<double> times = [];
        for (double spent = 0; times.Count < fewest || spent < 1; spent += times[^1])
            times.Add(Once(action));
        return times;
    }
}
