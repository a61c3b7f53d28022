using System.Diagnostics;

namespace RkFw.Generator.Tests;

/// <summary>The packages, packed from a clean copy of the sources, and a folder "use" whose projects see only them and their dependencies.</summary>
public sealed class Feed : IDisposable
{
    private static readonly string[] Dependencies =
    [
        "system.numerics.tensors",
        "google.ortools*",
        "google.protobuf",
        "apache.arrow*",
        "csfastfloat",
        "exceldatareader",
        "microsoft.data.analysis",
        "microsoft.ml.dataview",
        "parquetsharp",
    ];

    public Feed()
    {
        Copy(Paths.Root, Folder["clone"]);
        Succeed("dotnet", "pack", "clone/RkFw.sln", "-o", "feed");
        Version = Directory.GetFiles(Folder["feed"], "RkFw.Mpi.*").Select(Path.GetFileNameWithoutExtension).Single()["RkFw.Mpi.".Length..];

        // Dependencies come from the cache that the build has filled, and the new packages are kept out of that cache.
        string cache = Succeed("dotnet", "nuget", "locals", "global-packages", "--list").Split(": ", 2)[1].Trim();
        foreach (string folder in Dependencies.SelectMany(pattern => Directory.GetDirectories(cache, pattern)))
        {
            foreach (string package in Directory.GetFiles(folder, "*.nupkg", SearchOption.AllDirectories))
                File.Copy(package, Folder[$"feed/{Path.GetFileName(package)}"]);
        }

        Folder.Write(
            "use/nuget.config",
            """<configuration><packageSources><clear /><add key="feed" value="../feed" /></packageSources></configuration>"""
        );
        Folder.Write(
            "use/Directory.Build.props",
            """
            <Project><PropertyGroup>
              <TargetFramework>net10.0</TargetFramework><TreatWarningsAsErrors>true</TreatWarningsAsErrors><GenerateDocumentationFile>true</GenerateDocumentationFile>
              <ImplicitUsings>disable</ImplicitUsings><RestorePackagesPath>$(MSBuildThisFileDirectory)packages</RestorePackagesPath>
            </PropertyGroup></Project>
            """
        );
    }

    public string Version { get; }

    internal TemporaryFolder Folder { get; } = new();

    public void Dispose() => Folder.Dispose();

    public string Succeed(string program, params string[] arguments)
    {
        var (code, output) = Run(program, arguments);
        Assert.True(code == 0, output);
        return output;
    }

    public (int Code, string Output) Run(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Folder.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["MSBUILDDISABLENODEREUSE"] = "1",
                ["DOTNET_NOLOGO"] = "1",
                ["DOTNET_CLI_UI_LANGUAGE"] = "en",
            },
        };
        using var process = Process.Start(start);
        var errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, errors.Result + output);
    }

    public static void Copy(string from, string to)
    {
        Directory.CreateDirectory(to);
        foreach (string file in Directory.GetFiles(from))
            File.Copy(file, Path.Combine(to, Path.GetFileName(file)));
        foreach (string name in Directory.GetDirectories(from).Select(Path.GetFileName).Except(["bin", "obj", ".git", "artifacts"]))
            Copy(Path.Combine(from, name), Path.Combine(to, name));
    }
}
