using System.Diagnostics;
using Completion;
using RkFw.Cli;
using RkFw.Generator;

namespace RkFw.Benchmarks;

/// <summary>The measurements that start from a text file.</summary>
internal static class Files
{
    private static long PeakMemory => Process.GetCurrentProcess().PeakWorkingSet64;

    /// <summary>One cold read, as the tool does it.</summary>
    public static object Read(string path)
    {
        using var stream = Cli.Files.Open(path);
        Dataset? data = null;
        double seconds = Clock.Once(() => data = DataFile.Read(stream, path, new(), []));
        long peak = PeakMemory;
        return new
        {
            seconds,
            peak,
            sum = data!.Matrix.Multiply([.. data.Features.Select(_ => 1.0)]).Sum() + data.Targets.Numbers.Sum(),
        };
    }

    public static object Complete(string path)
    {
        var ratings = Ratings.Read(path);
        Solution? solution = null;
        double seconds = Clock.Once(() => solution = Recommender.Fit(ratings));
        var matrix = solution!.Factors!;
        return new
        {
            seconds,
            shape = $"{ratings.Users}×{ratings.Items}",
            steps = solution.Iterations,
            terms = matrix.Terms.Count,
            gap = solution.Gap / solution.StartSize,
            error = ratings.HeldOutError(rating => ratings.Mean + matrix[rating.User, rating.Item]),
            baseline = ratings.HeldOutError(_ => ratings.Mean),
            peak = PeakMemory,
        };
    }

    /// <summary>The code is emitted even for a scheme that is not feasible, as <c>allowInfeasible</c> would have it.</summary>
    public static object Generate(string path)
    {
        return new { first = Clock.Once(Run), seconds = Clock.Median(Run) };

        void Run()
        {
            var scheme = Scheme.Analyse(path, File.ReadAllText(path));
            SchemeEmitter.Emit("Benchmarks", scheme.Name, scheme.File!.Description, scheme.Verdict!);
        }
    }
}
