using System.Runtime.CompilerServices;

namespace RkFw.Cli;

/// <summary>Has a spare core compile the reader and the solver, by fitting a tiny table, before the first core needs them.</summary>
internal static class Rehearsal
{
    private static int s_started;

    /// <summary>Starts even before the arguments are parsed, if they ask for a fit and nothing in them can limit its cores.</summary>
    public static void StartEarly(string[] args)
    {
        bool mayLimitCores = Array.Exists(args, word => word.StartsWith("--threads", StringComparison.Ordinal) || word == "--mpi");
        if (args is ["fit", ..] && !mayLimitCores && Environment.ProcessorCount > 1)
            Start();
    }

    public static void Start()
    {
        if (RuntimeFeature.IsDynamicCodeCompiled && Interlocked.Exchange(ref s_started, 1) == 0)
            new Thread(Fit) { IsBackground = true }.Start();
    }

    private static void Fit()
    {
        using var threads = Workers.Allow(1);
        using var table = new MemoryStream([.. "a,b,y\n1.5,1,1\n2.5,0,3\n3.5,0,2\n4.5,2,5\n"u8]);
        var data = DataFile.Read(table, "rehearsal", new(), []);
        FrankWolfe.Minimize(new LeastSquares(data.Matrix, [.. data.Targets.Numbers], new() { Intercept = true }), new L1Ball(1));
    }
}
