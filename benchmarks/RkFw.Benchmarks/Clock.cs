using System.Diagnostics;
using System.Runtime;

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

    /// <summary>The median seconds of at least five calls and one second, once the JIT has settled.</summary>
    public static double Median(Action action)
    {
        WarmUp(action);
        var times = Repeat(action, 5);
        times.Sort();
        return times[times.Count / 2];
    }

    /// <summary>The median seconds of two actions that take turns, so that a slow spell of the machine falls on both.</summary>
    public static (double Theirs, double Ours) Race(Action theirs, Action ours)
    {
        List<(double Theirs, double Ours)> rounds = [];
        Repeat(() => rounds.Add((Once(theirs), Once(ours))), 1, seconds: 2);
        rounds.Clear();
        Repeat(() => rounds.Add((Once(theirs), Once(ours))), 5, seconds: 2);
        int middle = rounds.Count / 2;
        return (
            rounds.Select(round => round.Theirs).Order().ElementAt(middle),
            rounds.Select(round => round.Ours).Order().ElementAt(middle)
        );
    }

    /// <summary>The runtime optimises on a thread of its own, which takes a core from the solve for the first seconds.</summary>
    public static void WarmUp(Action action)
    {
        const int FewMethods = 20,
            MostSeconds = 4;
        double spent = 0;
        long compiled;
        do
        {
            compiled = JitInfo.GetCompiledMethodCount();
            spent += Repeat(action, 1).Sum();
        } while (JitInfo.GetCompiledMethodCount() - compiled > FewMethods && spent < MostSeconds);
    }

    private static List<double> Repeat(Action action, int fewest, double seconds = 1)
    {
        List<double> times = [];
        for (double spent = 0; times.Count < fewest || spent < seconds; spent += times[^1])
            times.Add(Once(action));
        return times;
    }
}
