using System.Diagnostics;

namespace RkFw.Benchmarks;

/// <summary>RkFw's side of the comparisons with POT and SciPy. Each argument is a file of doubles, with matrices row after row.</summary>
internal static class Transport
{
    public static object Plan(double[] costs, double[] p, double[] q)
    {
        double value = 0;
        double seconds = Clock.Median(() =>
        {
            var plan = new Atom(costs.Length);
            new TransportPolytope(p, q).Minimize(costs, plan);
            value = plan.Dot(costs);
        });
        return new { seconds, value };
    }

    public static object Align(double[] c1, double[] c2, double[] p, double[] q, bool once)
    {
        Solution Solve() => FrankWolfe.Minimize(new GromovWasserstein(Square(c1), Square(c2), p, q), new TransportPolytope(p, q));
        long before = GC.GetTotalAllocatedBytes(precise: true);
        Solution? solution = null;
        double first = Clock.Once(() => solution = Solve()),
            arrays = (GC.GetTotalAllocatedBytes(precise: true) - before) / 8.0 / solution!.X.Length;
        return new
        {
            seconds = once ? first : Clock.Median(() => Solve()),
            value = solution.Value,
            status = $"{solution.Status}",
            steps = solution.Iterations,
            arrays,
            peak = Process.GetCurrentProcess().PeakWorkingSet64,
        };
    }

    public static object Match(double[] a, double[] b, int seed)
    {
        double cost = 0;
        double seconds = Clock.Median(() => cost = GraphMatching.Solve(Square(a), Square(b), new() { Starts = 10, Seed = seed }).Cost);
        return new { seconds, cost };
    }

    private static DenseMatrix Square(double[] entries) =>
        DenseMatrix.FromRowMajor(entries, (int)Math.Sqrt(entries.Length), (int)Math.Sqrt(entries.Length));
}
