using System.Diagnostics;

namespace RkFw.Cli.Tests;

public sealed class MpiTheoryAttribute : TheoryAttribute
{
    public MpiTheoryAttribute() =>
        Skip = MpiJob.Kinds.All(kind => File.Exists(MpiJob.Launcher(kind))) ? null : "Needs Open MPI and MPICH, as .ci/run installs them.";
}

/// <summary>A program under an MPI launcher, on this host and its loopback only.</summary>
public sealed class MpiJob : IDisposable
{
    public static readonly string[] Kinds = ["openmpi", "mpich"];

    private readonly Process _launcher;
    private readonly Task<string> _output,
        _error;

    public MpiJob(string kind, int ranks, string[] arguments, string program = "RkFw.Cli")
    {
        string[] local =
            kind == "openmpi"
                ? ["--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
                : ["-launcher", "fork", "-localhost", "127.0.0.1", "-genv", "UCX_TLS", "sm,self"];
        string[] command = [Environment.ProcessPath, Path.Combine(AppContext.BaseDirectory, program + ".dll"), .. arguments];
        _launcher = Process.Start(
            new ProcessStartInfo(Launcher(kind), [.. local, "-n", $"{ranks}", .. command])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );
        (_output, _error) = (_launcher.StandardOutput.ReadToEndAsync(), _launcher.StandardError.ReadToEndAsync());
    }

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
