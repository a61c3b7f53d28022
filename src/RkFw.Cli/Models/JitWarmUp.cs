using System.Runtime.CompilerServices;

namespace RkFw.Cli;

/// <summary>Has a spare core just-in-time compile the reader and the solver, by fitting a tiny table, before the first core needs them.</summary>
internal static class JitWarmUp
{
    /// <summary>Starts before the arguments are even parsed, if they ask for a fit and nothing in them can limit its cores.</summary>
    public static void Start(string[] args)
    {
        bool mayLimitCores = Array.Exists(args, word => word.StartsWith("--threads", StringComparison.Ordinal) || word == "--mpi");
        if (args is ["fit" or "compare", ..] && !mayLimitCores && Environment.ProcessorCount > 1 && RuntimeFeature.IsDynamicCodeCompiled)
            new Thread(Fit) { IsBackground = true }.Start();
    }

    private static void Fit()
    {
        using var table = new MemoryStream([.. "a,b,y\n1.5,1,1\n2.5,0,3\n3.5,0,2\n4.5,2,5\n"u8]);
        Table.Read(table, "warm-up").Fit(options: new() { Radius = 1, MaxThreads = 1 });
    }
}
