using System.Diagnostics;

namespace RkFw.Cli.Tests;

public sealed class MpiTheoryAttribute : TheoryAttribute
{
    public MpiTheoryAttribute() =>
        Skip = MpiJob.Kinds.All(kind => File.Exists(MpiJob.Launcher(kind))) ? null : "Needs Open MPI and MPICH, as .ci/run installs them.";
}

public sealed class MpiHeaderTheoryAttribute : TheoryAttribute
{
    public MpiHeaderTheoryAttribute() =>
        Skip = MpiJob.Kinds.All(kind => CCompiler.Runs($"/usr/bin/mpicc.{kind}", "#include <mpi.h>", "-fsyntax-only"))
            ? null
            : "Needs a C compiler and the headers of Open MPI and MPICH, as .ci/run installs them.";
}

public sealed class CompilerTheoryAttribute : TheoryAttribute
{
    public CompilerTheoryAttribute() =>
        Skip =
            OperatingSystem.IsLinux() && CCompiler.Runs("/usr/bin/gcc", "#include <stdio.h>", "-fsyntax-only")
                ? null
                : "Needs gcc, as .ci/run installs it.";
}

public static class CCompiler
{
    public static bool Runs(string compiler, string source, params string[] options)
    {
        if (!File.Exists(compiler))
            return false;

        using var folder = new TemporaryFolder();
        using var process = Process.Start(
            new ProcessStartInfo(compiler, [.. options, folder.Write("source.c", source)]) { RedirectStandardError = true }
        );
        process.StandardError.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0;
    }
}

/// <summary>A program under an MPI launcher, on this host and its loopback only.</summary>
public sealed class MpiJob : IDisposable
{
    public static readonly string[] Kinds = ["openmpi", "mpich"];

    private readonly Process _launcher;
    private readonly Task<string> _output,
        _error;

    public MpiJob(string kind, int ranks, string[] arguments, string program = "RkFw.Cli", params string[] launching)
    {
        string[] local =
            kind == "openmpi"
                ? ["--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
                : ["-launcher", "fork", "-localhost", "127.0.0.1", "-genv", "UCX_TLS", "sm,self"];
        string[] command = [Environment.ProcessPath, Path.Combine(AppContext.BaseDirectory, program + ".dll"), .. arguments];
        _launcher = Process.Start(
            new ProcessStartInfo(Launcher(kind), [.. local, .. launching, "-n", $"{ranks}", .. command])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );
        (_output, _error) = (_launcher.StandardOutput.ReadToEndAsync(), _launcher.StandardError.ReadToEndAsync());
    }

    public int LauncherId => _launcher.Id;

    public static string Launcher(string kind) => $"/usr/bin/mpirun.{kind}";

    public static Outcome Run(string kind, int ranks, string[] arguments, string program = "RkFw.Cli")
    {
        using var job = new MpiJob(kind, ranks, arguments, program);
        return job.Wait();
    }

    /// <summary>The processes whose first argument is the tool, and that were given this text.</summary>
    public static Process[] RanksGiven(string text) =>
        [
            .. Process
                .GetProcessesByName("dotnet")
                .Where(process =>
                    File.ReadAllText($"/proc/{process.Id}/cmdline") is var line && line.Contains("RkFw.Cli.dll") && line.Contains(text)
                ),
        ];

    public Outcome Wait()
    {
        Assert.True(_launcher.WaitForExit(TimeSpan.FromSeconds(90)), "The job hangs.");
        return new(_launcher.ExitCode, _output.Result, _error.Result);
    }

    public void Dispose()
    {
        _launcher.Kill(entireProcessTree: true);
        _launcher.Dispose();
    }
}
