using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>The few calls of MPI 3 that sums need. Errors are left to MPI's default handler, which ends the job.</summary>
internal sealed unsafe partial class MpiLibrary
{
    private const string Name = "mpi";

    private readonly nint _world,
        _double,
        _sum,
        _max;

    private MpiLibrary(MpiConstants constants, string name)
    {
        (_world, _double, _sum, _max, int serialized) = constants;
        Check(MPI_Init_thread(0, 0, serialized, out int provided));
        if (provided < serialized)
            throw new DllNotFoundException($"{name} was built without threads. Install one that has MPI_THREAD_SERIALIZED.");
        Check(MPI_Comm_rank(_world, out int rank));
        Check(MPI_Comm_size(_world, out int ranks));
        (Rank, Ranks) = (rank, ranks);
    }

    public int Rank { get; }

    public int Ranks { get; }

    /// <summary>Loads the library that belongs to the launcher, and starts it.</summary>
    public static MpiLibrary Start()
    {
        var (library, path) = MpiLocator.Load();
        var constants = MpiConstants.Of(library, path);
        NativeLibrary.SetDllImportResolver(typeof(MpiLibrary).Assembly, (name, _, _) => name == Name ? library : 0);
        var started = new MpiLibrary(constants, path);

        // Under another MPI's launcher each process believes itself alone, and would fit all the data by itself.
        string? launched = MpiLocator.LaunchedRanks;
        if (started.Ranks == 1 && launched is not (null or "1"))
        {
            throw new DllNotFoundException(
                $"The launcher started {launched} ranks, but {path} sees one. Set RKFW_MPI_LIBRARY to the launcher's own "
                    + "library, or give srun the --mpi that the library was built for."
            );
        }

        return started;
    }

    public static void Finish() => Check(MPI_Finalize());

    public void Abort(int code) => Check(MPI_Abort(_world, code));

    public void SumAtFirstRank(ReadOnlySpan<double> own, Span<double> sums)
    {
        nint request = 0;
        fixed (
            double* sent = own,
                received = sums
        )
        {
            Await(MPI_Ireduce(sent, received, own.Length, _double, _sum, 0, _world, &request), &request);
        }
    }

    public void Broadcast(Span<double> values)
    {
        nint request = 0;
        fixed (double* buffer = values)
            Await(MPI_Ibcast(buffer, values.Length, _double, 0, _world, &request), &request);
    }

    public void MaxEverywhere(ReadOnlySpan<double> own, Span<double> maxima)
    {
        nint request = 0;
        fixed (
            double* sent = own,
                received = maxima
        )
        {
            Await(MPI_Iallreduce(sent, received, own.Length, _double, _max, _world, &request), &request);
        }
    }

    /// <summary>MPI's blocking calls spin, which starves a rank that shares the core. This wait yields.</summary>
    private static void Await(int started, nint* request)
    {
        Check(started);
        InlineArray8<long> status = default;
        while (true)
        {
            Check(MPI_Test(request, out int done, &status));
            if (done != 0)
                return;
            Thread.Yield();
        }
    }

    private static void Check(int code)
    {
        if (code != 0)
            throw new IOException($"An MPI call failed with code {code}.");
    }

    [LibraryImport(Name)]
    private static partial int MPI_Init_thread(nint argc, nint argv, int required, out int provided);

    [LibraryImport(Name)]
    private static partial int MPI_Comm_rank(nint comm, out int rank);

    [LibraryImport(Name)]
    private static partial int MPI_Comm_size(nint comm, out int size);

    [LibraryImport(Name)]
    private static partial int MPI_Ireduce(
        double* sent,
        double* received,
        int count,
        nint type,
        nint op,
        int root,
        nint comm,
        nint* request
    );

    [LibraryImport(Name)]
    private static partial int MPI_Iallreduce(double* sent, double* received, int count, nint type, nint op, nint comm, nint* request);

    [LibraryImport(Name)]
    private static partial int MPI_Ibcast(double* buffer, int count, nint type, int root, nint comm, nint* request);

    [LibraryImport(Name)]
    private static partial int MPI_Test(nint* request, out int done, void* status);

    [LibraryImport(Name)]
    private static partial int MPI_Abort(nint comm, int code);

    [LibraryImport(Name)]
    private static partial int MPI_Finalize();
}
