using System.Diagnostics;
using RkFw.Schemes;

namespace RkFw.Benchmarks;

/// <summary>RkFw's side of the comparisons of solvers and kernels.</summary>
internal static class Solving
{
    public static object Solve(Problem problem, double radius, string name, SolveOptions options)
    {
        Method? method = name switch
        {
            "default" => null,
            "vanilla" => new Vanilla(),
            "averaged" => new Averaged(),
            "lookahead" => new Lookahead(),
            _ => Catalogue.Find(name),
        };

        // On the first solve the buffer pool is empty, so all that it allocates is a bound on the memory it needs.
        long before = GC.GetTotalAllocatedBytes(precise: true);
        long began = Stopwatch.GetTimestamp();
        var solution = Run();
        double first = Stopwatch.GetElapsedTime(began).TotalSeconds;
        long allocated = GC.GetTotalAllocatedBytes(precise: true) - before;
        if (solution.Status != (options.Tolerance > 0 ? Status.Converged : Status.IterationLimit))
            throw new InvalidOperationException($"{name} ended as {solution.Status} after {solution.Iterations} steps.");
        return new
        {
            seconds = Clock.Median(() => Run()),
            first,
            passes = solution.GradientCalls,
            allocated,
            gap = solution.Gap,
            x = solution.X,
        };

        Solution Run() =>
            method is null
                ? FrankWolfe.Minimize(problem.Objective(), new L1Ball(radius), options)
                : FrankWolfe.Minimize(problem.Objective(), new L1Ball(radius), method, options);
    }

    public static object Pass(Problem problem, int threads)
    {
        double[] result = new double[problem.Matrix.Columns];
        using var scope = Workers.Allow(threads);
        return new { seconds = Clock.Median(() => problem.Matrix.MultiplyTransposed(problem.Targets, result)) };
    }

    /// <summary>A pass over doubles, and over the same matrix in floats.</summary>
    public static object SinglePass(Problem problem)
    {
        var single = SingleMatrix.FromColumnMajor(
            Array.ConvertAll(problem.Values, value => (float)value),
            problem.Matrix.Rows,
            problem.Matrix.Columns
        );
        double[] result = new double[problem.Matrix.Columns];
        using var scope = Workers.Allow(null);
        return new
        {
            doubles = Clock.Median(() => problem.Matrix.MultiplyTransposed(problem.Targets, result)),
            floats = Clock.Median(() => single.MultiplyTransposed(problem.Targets, result)),
        };
    }

    /// <summary>What stays on the heap after one solve.</summary>
    public static object Held(Problem problem, double radius)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        int nonZeros = FrankWolfe.Minimize(problem.Objective(), new L1Ball(radius)).X.Count(weight => weight != 0);
        long held = GC.GetTotalMemory(forceFullCollection: true) - before;
        GC.KeepAlive(problem);
        return new { held, nonZeros };
    }

    /// <summary>A new atom for each call, so that none starts from the last one's answer.</summary>
    public static object Nuclear(Problem problem)
    {
        var ball = new NuclearBall(problem.Matrix.Columns, problem.Matrix.Rows, 1);
        var atom = new Atom(problem.Values.Length);
        double seconds = Clock.Median(() => ball.Minimize(problem.Values, atom = new(problem.Values.Length)));
        return new { seconds, sigma = -atom.Dot(problem.Values) };
    }
}
