using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>The handles and the thread level of one of MPI's three binary interfaces.</summary>
/// <remarks>
/// A handle is the address of a symbol in Open MPI, an int in MPICH, and a small number in a pointer under the standard ABI of MPI 5.
/// All travel as a native integer, of which MPICH reads the low half.
/// </remarks>
/// <param name="World">MPI_COMM_WORLD.</param>
/// <param name="Double">MPI_DOUBLE.</param>
/// <param name="Sum">MPI_SUM.</param>
/// <param name="Max">MPI_MAX.</param>
/// <param name="Serialized">MPI_THREAD_SERIALIZED: any thread may call, one at a time.</param>
internal sealed record MpiConstants(nint World, nint Double, nint Sum, nint Max, int Serialized)
{
    private static readonly MpiConstants Mpich = new(0x44000000, 0x4c00080b, 0x58000003, 0x58000001, 2),
        Standard = new(0x101, 0x214, 0x21, 0x23, 2048);

    private static readonly string[] Calls =
    [
        "MPI_Init_thread",
        "MPI_Comm_rank",
        "MPI_Comm_size",
        "MPI_Ireduce",
        "MPI_Iallreduce",
        "MPI_Ibcast",
        "MPI_Test",
        "MPI_Abort",
        "MPI_Finalize",
    ];

    /// <summary>Tells the interface by a symbol that only it has, since a handle of another would crash the library.</summary>
    public static MpiConstants Of(nint library, string name)
    {
        bool Has(string symbol) => NativeLibrary.TryGetExport(library, symbol, out _);
        nint Address(string symbol) => NativeLibrary.GetExport(library, symbol);
        DllNotFoundException Unfit(string cause) => new($"{name} {cause}. Set RKFW_MPI_LIBRARY to the library of Open MPI or MPICH.");

        if (Array.Find(Calls, call => !Has(call)) is { } missing)
            throw Unfit($"is not an MPI library of version 3 or later: it has no {missing}");
        if (IsStandard(library))
            return Standard;
        if (Has("ompi_mpi_comm_world"))
        {
            return new(
                Address("ompi_mpi_comm_world"),
                Address("ompi_mpi_double"),
                Address("ompi_mpi_op_sum"),
                Address("ompi_mpi_op_max"),
                2
            );
        }

        return Has("MPIR_Dup_fn")
            ? Mpich
            : throw Unfit("has neither Open MPI's binary interface, nor MPICH's, nor the standard ABI of MPI 5");
    }

    /// <summary>A library of MPI 5 with an interface of its own reports the version −1.</summary>
    private static unsafe bool IsStandard(nint library)
    {
        int major = 0,
            minor = 0;
        return NativeLibrary.TryGetExport(library, "MPI_Abi_get_version", out nint call)
            && ((delegate* unmanaged<int*, int*, int>)call)(&major, &minor) == 0
            && major == 1;
    }
}
