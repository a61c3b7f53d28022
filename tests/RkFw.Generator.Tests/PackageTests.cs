using System.Diagnostics;
using System.Text;

namespace RkFw.Generator.Tests;

/// <summary>Packs a clean copy of the sources, and uses the packages as a stranger would.</summary>
public sealed class PackageTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_packages_work_outside_the_checkout()
    {
        Copy(Paths.Root, _folder["clone"]);
        Succeed("dotnet", "pack", "clone/RkFw.sln", "-o", "feed");
        string[] packages = [.. Directory.GetFiles(_folder["feed"]).Select(Path.GetFileName).Order(StringComparer.Ordinal)];
        string version = packages[0]["RkFw.".Length..^".nupkg".Length];
        Assert.Equal([$"RkFw.{version}.nupkg", $"RkFw.Cli.{version}.nupkg"], packages);

        // Dependencies come from the cache that the build has filled, and the new packages are kept out of that cache.
        string cache = Succeed("dotnet", "nuget", "locals", "global-packages", "--list").Split(": ", 2)[1].Trim();
        Copy(Path.Combine(cache, "system.numerics.tensors"), _folder["feed/system.numerics.tensors"], "*.nupkg");
        foreach (string dependency in Directory.GetFiles(_folder["feed/system.numerics.tensors"], "*.nupkg", SearchOption.AllDirectories))
            File.Move(dependency, _folder[$"feed/{Path.GetFileName(dependency)}"]);
        _folder.Write(
            "use/nuget.config",
            """<configuration><packageSources><clear /><add key="feed" value="../feed" /></packageSources></configuration>"""
        );

        UseTheLibrary(version);
        Succeed("dotnet", "tool", "install", "RkFw.Cli", "--tool-path", "tool", "--configfile", "use/nuget.config");
        Assert.Contains("cash-karp", Succeed(_folder["tool/rkfw"], "schemes"));
        Assert.Contains("RKFW010", Run(_folder["tool/rkfw"], "check", "use/Lib/tableaux/leaky.json").Output);
    }

    private static void Copy(string from, string to, string pattern = "*")
    {
        Directory.CreateDirectory(to);
        foreach (string file in Directory.GetFiles(from, pattern))
            File.Copy(file, Path.Combine(to, Path.GetFileName(file)));
        foreach (
            string folder in Directory
                .GetDirectories(from)
                .Where(folder => Path.GetFileName(folder) is not ("bin" or "obj" or ".git" or "artifacts"))
        )
        {
            Copy(folder, Path.Combine(to, Path.GetFileName(folder)), pattern);
        }
    }

    private void UseTheLibrary(string version)
    {
        _folder.Write(
            "use/Directory.Build.props",
            """
            <Project><PropertyGroup>
              <TargetFramework>net10.0</TargetFramework><TreatWarningsAsErrors>true</TreatWarningsAsErrors><GenerateDocumentationFile>true</GenerateDocumentationFile>
              <ImplicitUsings>disable</ImplicitUsings><RestorePackagesPath>$(MSBuildThisFileDirectory)packages</RestorePackagesPath>
            </PropertyGroup></Project>
            """
        );
        _folder.Write(
            "use/Lib/Lib.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk"><ItemGroup>
              <PackageReference Include="RkFw" Version="{version}" />
              <Tableau Include="../elsewhere.json;tableaux/twice.json" />
              <AdditionalFiles Include="./tableaux/twice.json" />
            </ItemGroup></Project>
            """
        );
        _folder.Write(
            "use/App/App.csproj",
            """
            <Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><OutputType>Exe</OutputType></PropertyGroup><ItemGroup><ProjectReference Include="../Lib/Lib.csproj" /></ItemGroup></Project>
            """
        );
        _folder.Write(
            "use/App/Program.cs",
            """
            using RkFw;
            var f = new LeastSquares(DenseMatrix.FromRowMajor([1], 1, 1), [0.5]);
            foreach (Method method in new Method[] { new Multistep<Lib.Schemes.MyRk>(), new Multistep<RkFw.Schemes.Rk4>() })
                System.Console.Write($"{FrankWolfe.Minimize(f, new L1Ball(1), method, new() { MaxIterations = 1 }).X[0] * 588:F0} ");
            foreach (var method in Lib.Schemes.Catalogue.All)
                System.Console.Write($"{method.Certificate.Name} ");
            """
        );
        _folder.Write("use/Lib/tableaux/deep/my-rk.json", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Rk4)]);
        _folder.Write("use/Lib/tableaux/twice.json", Heun);
        _folder.Write("use/elsewhere.json", Heun);
        Assert.EndsWith("257 257 elsewhere my-rk twice ", Succeed("dotnet", "run", "--project", "use/App"));

        _folder.Write("use/Lib/tableaux/leaky.json", """{"A": [[], ["1/2"]], "b": [0, 1]}""");
        var (code, output) = Run("dotnet", "build", "use/Lib", "--no-restore");
        Assert.NotEqual(0, code);
        Assert.Contains("leaky.json(1,28): error RKFW010", output);
        Succeed("dotnet", "build", "use/Lib", "--no-restore", "-p:EnableDefaultTableaux=false");
    }

    private string Succeed(string program, params string[] arguments)
    {
        var (code, output) = Run(program, arguments);
        Assert.True(code == 0, output);
        return output;
    }

    private (int Code, string Output) Run(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = _folder.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        (start.Environment["MSBUILDDISABLENODEREUSE"], start.Environment["DOTNET_NOLOGO"], start.Environment["DOTNET_CLI_UI_LANGUAGE"]) = (
            "1",
            "1",
            "en"
        );
        using var process = Process.Start(start);
        var errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, errors.Result + output);
    }
}
