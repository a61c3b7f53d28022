using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

namespace RkFw.Benchmarks;

/// <summary>Each hand-written kernel beside what TensorPrimitives offers for it.</summary>
public class Kernels
{
    private double[] _x = [],
        _ones = [],
        _slopes = [],
        _scratch = [];
    private LogisticLoss _loss = new([]);

    [Params(500, 10_000)]
    public int Length { get; set; }

    public static object Compare()
    {
        var job = Job
            .ShortRun.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(Perfolizer.Horology.TimeInterval.FromMilliseconds(150));
        var config = ManualConfig
            .CreateEmpty()
            .AddJob(job)
            .AddLogger(NullLogger.Instance)
            .WithOption(ConfigOptions.DisableLogFile, true)
            .WithArtifactsPath(Path.GetTempPath());
        var runs =
            from report in BenchmarkRunner.Run<Kernels>(config).Reports
            group report.ResultStatistics!.Median by (
                Kernel: report.BenchmarkCase.Descriptor.Categories[0],
                Length: report.BenchmarkCase.Parameters[0].Value
            ) into pair
            select new
            {
                kernel = pair.Key.Kernel,
                length = pair.Key.Length,
                theirs = pair.First(),
                ours = pair.Last(),
            };
        return new { runs };
    }

    [GlobalSetup]
    public void Fill()
    {
        _x = [.. Enumerable.Range(0, Length).Select(i => 3 * Math.Sin(i))];
        (_ones, _slopes, _scratch) = ([.. _x.Select(_ => 1.0)], new double[Length], new double[Length]);
        _loss = new(_ones);
    }

    [Benchmark, BenchmarkCategory("largest magnitude")]
    public int TheirArgmax() => TensorPrimitives.IndexOfMaxMagnitude<double>(_x);

    [Benchmark, BenchmarkCategory("largest magnitude")]
    public int OurArgmax() => Vectors.IndexOfMaxMagnitude(_x);

    /// <summary>The same three results: the value without overflow, the slopes and the curvatures.</summary>
    [Benchmark, BenchmarkCategory("logistic loss")]
    public double TheirLogistic()
    {
        TensorPrimitives.Multiply<double>(_x, _ones, _slopes);
        TensorPrimitives.Min<double>(_slopes, 0, _scratch);
        double linear = TensorPrimitives.Dot<double>(_scratch, _ones);
        TensorPrimitives.CopySign<double>(_slopes, -1, _scratch);
        TensorPrimitives.Exp<double>(_scratch, _scratch);
        TensorPrimitives.LogP1<double>(_scratch, _scratch);
        double value = TensorPrimitives.Dot<double>(_scratch, _ones) - linear;

        TensorPrimitives.Sigmoid<double>(_slopes, _scratch);
        TensorPrimitives.AddMultiply<double>(_scratch, -1, _ones, _slopes);
        TensorPrimitives.Multiply<double>(_scratch, _slopes, _scratch);
        TensorPrimitives.Multiply<double>(_slopes, _ones, _slopes);
        return value;
    }

    [Benchmark, BenchmarkCategory("logistic loss")]
    public double OurLogistic() => _loss.Evaluate(_x, 0, _ones, _slopes, _scratch).Value;
}
