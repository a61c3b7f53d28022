using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>Finds the MPI library that belongs to the launcher.</summary>
internal static class MpiLocator
{
    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"],
        Mpich = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"],
        Standard = ["libmpi_abi.so.1", "libmpi_abi.1.dylib"];

    /// <summary>How many ranks the launcher says that it started, at least; null if there is no launcher.</summary>
    public static string? LaunchedRanks =>
        Variable("OMPI_COMM_WORLD_SIZE") ?? Variable("PMI_SIZE") ?? Variable("SLURM_STEP_NUM_TASKS") ?? Variable("MPI_LOCALNRANKS");

    /// <summary>MPICH's launcher gives a size, or with -pmi-port only an address.</summary>
    private static bool IsUnderMpich => (Variable("PMI_SIZE") ?? Variable("PMI_PORT")) is not null;

    public static (nint Handle, string Name) Load()
    {
        string[][] families = IsUnderMpich ? [Mpich, OpenMpi, Standard] : [OpenMpi, Mpich, Standard];
        string? chosen = Variable("RKFW_MPI_LIBRARY");
        foreach (string name in chosen is null ? families.SelectMany(Candidates) : [chosen])
        {
            if (NativeLibrary.TryLoad(name, out nint handle))
                return (handle, name);
        }

        throw new DllNotFoundException(
            $"No MPI library was found (tried {chosen ?? string.Join(", ", families.SelectMany(names => names))}). Install Open MPI or MPICH, "
                + "on Debian the package openmpi-bin or mpich, or set RKFW_MPI_LIBRARY to the library's path."
        );
    }

    /// <summary>The user's folders come first under every name, as theirs and the system's copy of one MPI can be named differently.</summary>
    private static IEnumerable<string> Candidates(string[] names)
    {
        string[] folders = (Variable("LD_LIBRARY_PATH") ?? Variable("DYLD_LIBRARY_PATH") ?? "").Split(
            ':',
            StringSplitOptions.RemoveEmptyEntries
        );
        return folders.SelectMany(folder => names.Select(name => Path.Combine(folder, name))).Where(File.Exists).Concat(names);
    }

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
