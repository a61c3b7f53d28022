using System.Diagnostics;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RkFw;

/// <summary>
/// The processes of an MPI job. A linear model built with <see cref="Share"/> holds this rank's rows and stands for those of all.
/// Every rank must then make the same calls on it, in the same order and from one thread at a time, and all get the same answer.
/// </summary>
public sealed class Cluster
{
    private Cluster(MpiSums sums) => Sums = sums;

    /// <summary>This process's number, from 0.</summary>
    public int Rank => Sums.Rank;

    /// <summary>How many processes there are.</summary>
    public int Ranks => Sums.Ranks;

    /// <summary>How many messages this process has sent so far, and their bytes.</summary>
    public (long Messages, long Bytes) Traffic => (Sums.Messages, Sums.Bytes);

    internal MpiSums Sums { get; }

    /// <summary>Joins the job, does this rank's work, and leaves. A process can do so once.</summary>
    /// <param name="work">The work. If it throws, the error is printed with the rank and the whole job ends, since the others would wait for ever.</param>
    /// <exception cref="DllNotFoundException">No MPI library is installed, or it is not the one that started the job.</exception>
    public static void Run(Action<Cluster> work) => Run(work, (cluster, fault) =>
        {
            Console.Error.WriteLine($"error: rank {cluster.Rank}: {fault}");
            return 1;
        });

    /// <inheritdoc cref="Run(Action{Cluster})"/>
    /// <param name="work">The work. If it throws, the whole job ends, since the others would wait for ever.</param>
    /// <param name="explain">Reports what the work threw, and returns the job's exit code.</param>
    public static void Run(Action<Cluster> work, Func<Cluster, Exception, int> explain)
    {
        ArgumentNullException.ThrowIfNull(work);
        ArgumentNullException.ThrowIfNull(explain);
        var cluster = Join();
        try
        {
            work(cluster);
        }
        catch (Exception fault)
        {
            cluster.Abort(() => explain(cluster, fault));
        }

        cluster.Leave();
    }

    /// <summary>Options under which a model's sums run over the rows of all ranks. A rank with no rows gives one row of weight 0.</summary>
    /// <param name="options">The same on every rank, but for the weights and offsets of its own rows.</param>
    public ModelOptions Share(ModelOptions? options = null) => (options ?? new()) with { Sums = Sums };

    private static Cluster Join()
    {
        RankConsole.KeepPlain();
        var sums = new MpiSums(MpiLibrary.Start());

        // Ranks that may run on the same cores divide them.
        nint cores = OperatingSystem.IsLinux() || OperatingSystem.IsWindows() ? Process.GetCurrentProcess().ProcessorAffinity : 0;
        string place = $"{Environment.MachineName} {cores}",
            arithmetic =
                $"{RuntimeInformation.ProcessArchitecture} {Environment.Version} {Vector.IsHardwareAccelerated} {Vector<double>.Count} "
                + $"{Vector512.IsHardwareAccelerated} {System.Runtime.Intrinsics.X86.Fma.IsSupported}";
        var all = sums.GatherText([place, arithmetic]);
        Workers.Ceiling = Math.Max(1, Environment.ProcessorCount / all.Count(rank => rank[0] == place));
        Simd.IsUniform = all.Any(rank => rank[1] != arithmetic);
        return new(sums);
    }

    /// <summary>Waits for the others first, so that a fault of theirs still ends the job as one.</summary>
    private void Leave()
    {
        Sums.Max(0);
        MpiLibrary.Finish();
    }

    /// <summary>Says why, and ends every rank. Higher ranks wait a moment, so that of several that fail together only the lowest speaks.</summary>
    private void Abort(Func<int> explain)
    {
        Thread.Sleep(TimeSpan.FromSeconds(Math.Log2(1 + Rank)));
        int code = explain();

        // The launcher drops output that it has not yet passed on.
        Thread.Sleep(TimeSpan.FromSeconds(0.1));
        Sums.Library.Abort(code);
        Environment.Exit(code);
    }
}
