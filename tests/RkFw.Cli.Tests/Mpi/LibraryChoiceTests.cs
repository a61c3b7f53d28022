using System.Diagnostics;

namespace RkFw.Cli.Tests;

/// <summary>Which MPI library the tool loads, and how it talks to it, shown on small stand-ins for one process.</summary>
public class LibraryChoiceTests : ToolTest
{
    /// <summary>It fails any call whose handles are not those that it was compiled with.</summary>
    private const string OneProcess = """
        #include <stdio.h>
        #include <string.h>
        int MPI_Init_thread(void *c, void *v, int asked, int *given) { fputs("the stand-in\n", stderr); *given = asked; return asked != SERIALIZED; }
        int MPI_Comm_rank(long comm, int *rank) { *rank = 0; return comm != WORLD; }
        int MPI_Comm_size(long comm, int *size) { *size = 1; return comm != WORLD; }
        int MPI_Ireduce(void *in, void *out, int n, long type, long op, int root, long comm, void *r) { memcpy(out, in, 8L * n); return type != DOUBLE || op != SUM; }
        int MPI_Iallreduce(void *in, void *out, int n, long type, long op, long comm, void *r) { memcpy(out, in, 8L * n); return type != DOUBLE || op != MAX; }
        int MPI_Ibcast(void *buffer, int n, long type, int root, long comm, void *r) { return type != DOUBLE; }
        int MPI_Test(void *request, int *done, void *status) { *done = 1; return 0; }
        int MPI_Abort(long comm, int code) { return 0; }
        int MPI_Finalize(void) { return 0; }

        """;

    private const string Mpich = "enum { WORLD = 0x44000000, DOUBLE = 0x4c00080b, SUM = 0x58000003, MAX = 0x58000001, SERIALIZED = 2 };\n",
        Standard = "enum { WORLD = 0x101, DOUBLE = 0x214, SUM = 0x21, MAX = 0x23, SERIALIZED = 2048 };\n";

    [CompilerTheory]
    [InlineData(Standard + OneProcess + "int MPI_Abi_get_version(int *major, int *minor) { *major = 1; *minor = 0; return 0; }")]
    [InlineData(
        Mpich + OneProcess + "int MPIR_Dup_fn; int MPI_Abi_get_version(int *major, int *minor) { *major = *minor = -1; return 0; }"
    )]
    public void Each_binary_interface_gets_its_own_handles(string source) =>
        AssertClose([2, -3], FitWith(("RKFW_MPI_LIBRARY", Compile(source, "libany.so"))).Weights, 1e-6);

    [CompilerTheory]
    [InlineData("int unrelated;", "it has no MPI_Init_thread")]
    [InlineData(Mpich + OneProcess, "binary interface")]
    public void An_unfit_library_is_named_with_the_cause(string source, string cause) =>
        FitWith(("RKFW_MPI_LIBRARY", Compile(source, "libunfit.so"))).Refused(1, "libunfit.so", cause);

    [CompilerTheory]
    [InlineData("libmpi.so.12")]
    [InlineData("libmpich.so.12")]
    public void The_users_own_MPICH_comes_before_the_systems(string name)
    {
        string library = Compile(Mpich + OneProcess + "int MPIR_Dup_fn;", name);

        Assert.Contains("the stand-in", FitWith(("LD_LIBRARY_PATH", Path.GetDirectoryName(library)), ("PMI_SIZE", "1")).Succeeded.Error);
    }

    private string Compile(string source, string name)
    {
        Assert.True(CCompiler.Runs("/usr/bin/gcc", source, "-shared", "-fPIC", "-o", Folder[name]));
        return Folder[name];
    }

    private Outcome FitWith(params (string Name, string Value)[] variables)
    {
        string[] arguments = ["fit", Folder.Write("clean.csv", Clean), .. Split("--mpi --radius 10 --json")];
        var start = new ProcessStartInfo(Environment.ProcessPath, [typeof(Tool).Assembly.Location, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in variables)
            start.Environment[name] = value;

        using var tool = Process.Start(start);
        var (output, error) = (tool.StandardOutput.ReadToEnd(), tool.StandardError.ReadToEnd());
        tool.WaitForExit();
        return new(tool.ExitCode, output, error);
    }
}
