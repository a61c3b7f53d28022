using System.Diagnostics;
using System.Numerics;
using Completion;
using ParquetSharp;
using RkFw.Data;
using RkFw.Generator;

namespace RkFw.Benchmarks;

/// <summary>The measurements that start from a text file.</summary>
internal static class Files
{
    private static long PeakMemory => Process.GetCurrentProcess().PeakWorkingSet64;

    /// <summary>One cold read, as the tool does it.</summary>
    public static object Read(string path)
    {
        Dataset? data = null;
        double seconds = Clock.Once(() => data = Table.Read(path).Prepare().Data);
        long peak = PeakMemory;
        return new
        {
            seconds,
            peak,
            sum = data!.Matrix.Multiply([.. data.Features.Select(_ => 1.0)]).Sum() + data.Targets.Numbers.Sum(),
        };
    }

    /// <summary>Writes a numeric table's features and target as Parquet, with the writer's defaults and Snappy.</summary>
    public static object WriteParquet<T>(string from, string to)
        where T : INumberBase<T>
    {
        var data = Table.Read(from).Prepare().Data;
        int features = data.Features.Count;
        ParquetSharp.Column[] columns = [.. Enumerable.Range(0, features + 1).Select(j => new Column<T>($"x{j}"))];
        using var file = new ParquetFileWriter(to, columns, Compression.Snappy);
        using var group = file.AppendRowGroup();
        for (int j = 0; j <= features; j++)
        {
            using var writer = group.NextColumn().LogicalWriter<T>();
            double[] column =
                j < features
                    ? data.Matrix.Multiply([.. Enumerable.Range(0, features).Select(k => k == j ? 1.0 : 0)])
                    : [.. data.Targets.Numbers];
            writer.WriteBatch(Array.ConvertAll(column, T.CreateChecked));
        }

        return new { rows = data.Rows };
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
            Scheme.Analyse(path, File.ReadAllText(path)).Emit(new("Benchmarks", LanguageVersion: 14));
        }
    }
}
