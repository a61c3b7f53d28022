using System.IO.Compression;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text;
using System.Text.Json;

namespace RkFw.Generator.Tests;

/// <summary>Uses the packages as a stranger would, in projects outside the checkout, with warnings as errors.</summary>
public sealed class PackageTests(Feed feed) : IClassFixture<Feed>
{
    private readonly TemporaryFolder _folder = feed.Folder;

    [Theory]
    [InlineData("RkFw")]
    [InlineData("RkFw.Cli")]
    [InlineData("RkFw.Data")]
    [InlineData("RkFw.Mpi")]
    [InlineData("RkFw.OrTools")]
    public void A_package_has_symbols_with_sources_and_a_page_that_needs_no_other_file(string name)
    {
        using var package = ZipFile.OpenRead(_folder[$"feed/{name}.{feed.Version}.nupkg"]);
        using var page = new StreamReader(package.GetEntry("PACKAGE.md").Open());
        Assert.DoesNotMatch(@"\]\(|<img|<a ", page.ReadToEnd());

        // The tool's own package only points to one for each platform.
        using var platform =
            name == "RkFw.Cli" ? ZipFile.OpenRead(Directory.GetFiles(_folder["feed"], "RkFw.Cli.*-*.nupkg").Single()) : null;
        (platform ?? package).Entries.Single(entry => entry.Name == $"{name}.dll").ExtractToFile(_folder[$"{name}.dll"]);
        using var image = new PEReader(File.OpenRead(_folder[$"{name}.dll"]));
        var embedded = image.ReadDebugDirectory().Single(entry => entry.Type == DebugDirectoryEntryType.EmbeddedPortablePdb);
        using var provider = image.ReadEmbeddedPortablePdbDebugDirectoryData(embedded);
        var symbols = provider.GetMetadataReader();
        Assert.NotEmpty(symbols.Documents);
        Assert.All(symbols.Documents, source => Assert.NotEmpty(symbols.GetCustomDebugInformation(source)));
    }

    [Fact]
    public void The_tool_installs_and_runs_and_the_Data_package_gives_its_model()
    {
        feed.Succeed("dotnet", "tool", "install", "RkFw.Cli", "--tool-path", "tool", "--configfile", "use/nuget.config");
        File.Copy(Paths.Case("formats/houses.csv"), _folder["houses.csv"]);
        File.Copy(Paths.Case("formats/houses.parquet"), _folder["houses.parquet"]);
        _folder.Write(
            "use/Houses/Houses.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><OutputType>Exe</OutputType></PropertyGroup>
              <ItemGroup><PackageReference Include="RkFw.Data" Version="{feed.Version}" /></ItemGroup>
            </Project>
            """
        );
        _folder.Write(
            "use/Houses/Program.cs",
            """
            using RkFw.Data;
            Table.Read("houses.csv").Fit("price", new FitOptions { Standardize = true }).Model.Save("model.json");
            """
        );
        feed.Succeed("dotnet", "run", "--project", "use/Houses");
        feed.Succeed(_folder["tool/rkfw"], "fit", "houses.parquet", "--target", "price", "--standardize", "--save", "tools.json");
        string Predicted(string model) => feed.Succeed(_folder["tool/rkfw"], "predict", model, "houses.csv");
        Assert.Equal(Predicted("tools.json"), Predicted("model.json"));

        Assert.Contains("cash-karp", feed.Succeed(_folder["tool/rkfw"], "schemes"));
        Assert.Contains(
            "RKFW010",
            feed.Run(_folder["tool/rkfw"], "check", _folder.Write("leaky.json", """{"A": [[], ["1/2"]], "b": [0, 1]}""")).Output
        );
    }

    [Fact]
    public void Kernels_and_the_stepper_follow_the_recurrences_and_a_renamed_tableau_leaves_no_stale_file()
    {
        Feed.Copy(Paths.Case("toolkit"), _folder["use/Toolkit"]);
        string[] project = ["use/Toolkit", $"-p:RkFwVersion={feed.Version}", "-p:EmitCompilerGeneratedFiles=true"];
        string[] Emitted() =>
            [
                .. Directory
                    .GetFiles(_folder["use/Toolkit/obj"], "Spare*.g.cs", SearchOption.AllDirectories)
                    .Select(Path.GetFileName)
                    .Order(StringComparer.Ordinal),
            ];

        _folder.Write("use/Toolkit/tableaux/spare.json", Heun);
        Assert.Equal("All agree.", feed.Succeed("dotnet", ["run", "--project", .. project]));
        feed.Succeed("dotnet", ["build", "--no-restore", .. project]);
        Assert.Equal(["Spare.g.cs", "SpareKernel.g.cs", "SpareKernel{T}.g.cs"], Emitted());

        File.Move(_folder["use/Toolkit/tableaux/spare.json"], _folder["use/Toolkit/tableaux/spare2.json"]);
        feed.Succeed("dotnet", ["build", "--no-restore", .. project]);
        Assert.Equal(["Spare2.g.cs", "Spare2Kernel.g.cs", "Spare2Kernel{T}.g.cs"], Emitted());
    }

    [Fact]
    public void A_file_based_app_with_the_line_of_the_docs_sees_an_edited_tableau()
    {
        string line = File.ReadLines(Path.Combine(Paths.Root, "docs/tableaux.md"))
            .Single(line => line.StartsWith("#:include", StringComparison.Ordinal));
        _folder.Write(
            "use/script/app.cs",
            $"#!/usr/bin/env dotnet\n#:package RkFw@{feed.Version}\n#:property PublishAot=false\n{line}\nSystem.Console.Write(app.Schemes.Mine.Certificate.Stages);"
        );

        _folder.Write("use/script/tableaux/mine.json", Heun);
        Assert.Equal("2", feed.Succeed("dotnet", "run", "use/script/app.cs"));
        _folder.Write("use/script/tableaux/mine.json", Rk4);
        Assert.Equal("4", feed.Succeed("dotnet", "run", "use/script/app.cs"));
    }

    [Fact]
    public void A_project_for_an_older_framework_is_refused_at_restore()
    {
        _folder.Write(
            "use/Old/Old.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net8.0</TargetFramework><DisableImplicitFrameworkReferences>true</DisableImplicitFrameworkReferences></PropertyGroup>
              <ItemGroup><PackageReference Include="RkFw" Version="{feed.Version}" /></ItemGroup>
            </Project>
            """
        );
        Assert.Contains("NU1202: Package RkFw ", feed.Run("dotnet", "restore", "use/Old").Output);
    }

    /// <summary>The point of x + y ≤ 1 nearest to (1, 0.6) is (0.7, 0.3).</summary>
    [Fact]
    public void Items_and_properties_choose_the_files_the_namespace_and_the_access()
    {
        string Project(string more) =>
            $"""<Project Sdk="Microsoft.NET.Sdk"><ItemGroup><PackageReference Include="RkFw" Version="{feed.Version}" /></ItemGroup>{more}</Project>""";
        foreach (string library in (string[])["Hidden", "Moved"])
            _folder.Write($"use/tableaux/{library}/tableaux/{library}.json", Heun);
        _folder.Write(
            "use/tableaux/Hidden/Hidden.csproj",
            Project("<PropertyGroup><RootNamespace>Same</RootNamespace><InternalTableaux>true</InternalTableaux></PropertyGroup>")
        );
        _folder.Write(
            "use/tableaux/Moved/Moved.csproj",
            Project("<PropertyGroup><RootNamespace>Same</RootNamespace><TableauNamespace>Other.Steps</TableauNamespace></PropertyGroup>")
        );
        _folder.Write(
            "use/tableaux/Same/Same.csproj",
            Project(
                """
                <PropertyGroup><OutputType>Exe</OutputType></PropertyGroup>
                <ItemGroup><ProjectReference Include="../Hidden/Hidden.csproj;../Moved/Moved.csproj" />
                <Tableau Remove="tableaux/draft.json" /><AdditionalFiles Include="../stylecop.json" /></ItemGroup>
                """
            )
        );
        _folder.Write(
            "use/tableaux/Same/Directory.Build.targets",
            """<Project><ItemGroup><Tableau Include="../late.json" /></ItemGroup></Project>"""
        );
        _folder.Write("use/tableaux/late.json", Heun);
        _folder.Write("use/tableaux/stylecop.json", "{}");
        _folder.Write("use/tableaux/Same/tableaux/draft.json", "{");
        _folder.Write("use/tableaux/Same/tableaux/own.json", Heun);
        _folder.Write(
            "use/tableaux/Same/Program.cs",
            """
            foreach (var method in System.Linq.Enumerable.Concat(Same.Schemes.Catalogue.All, Other.Steps.Catalogue.All))
                System.Console.Write($"{method.Certificate.Name} ");
            """
        );
        Assert.Equal("late own Moved ", feed.Succeed("dotnet", "run", "--project", "use/tableaux/Same"));
    }

    [SharedFact]
    public void The_eight_recurrences_take_their_steps_from_the_packed_package()
    {
        var expected = JsonSerializer.Deserialize<Dictionary<string, Dictionary<int, double[]>>>(
            File.ReadAllText(Paths.Shared("expected/recurrences.json"))
        );
        Feed.Copy(Paths.Shared("cases/recurrences"), _folder["use/Eight/tableaux"]);
        _folder.Write(
            "use/Eight/Eight.csproj",
            $"""<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><OutputType>Exe</OutputType></PropertyGroup><ItemGroup><PackageReference Include="RkFw" Version="{feed.Version}" /></ItemGroup></Project>"""
        );
        _folder.Write("use/Eight/Driver.cs", KernelDriver.Source(expected.Keys, "Eight.Schemes"));
        _folder.Write(
            "use/Eight/Program.cs",
            $$"""
            using RkFw;
            var f = new LeastSquares(DenseMatrix.FromRowMajor({{JsonSerializer.Serialize(
                KernelDriver.Rows
            )}}, 6, 4), {{JsonSerializer.Serialize(KernelDriver.Targets)}});
            foreach (var method in Eight.Schemes.Catalogue.All)
            {
                double[] solved = FrankWolfe.Minimize(f, new L1Ball(2), method, new() { MaxIterations = 50, Tolerance = 0 }).X,
                    stepped = Driver.Run(f, method.Certificate.Name, "double", method.Certificate.FeasibleFrom ?? 1, 50)[..4];
                System.Console.WriteLine(System.Text.Json.JsonSerializer.Serialize<double[]>([.. solved, .. stepped]));
            }
            """
        );
        string[] lines = feed.Succeed("dotnet", "run", "--project", "use/Eight").Trim().Split('\n');
        AssertClose(
            expected.OrderBy(file => file.Key, StringComparer.Ordinal).SelectMany(file => file.Value[50].Concat(file.Value[50])),
            lines.SelectMany(line => JsonSerializer.Deserialize<double[]>(line)),
            1e-12
        );
    }

    [Fact]
    public void The_OrTools_package_alone_solves_with_a_polytope_and_a_tableau_of_ones_own()
    {
        _folder.Write(
            "use/Plan/Plan.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><OutputType>Exe</OutputType></PropertyGroup>
              <ItemGroup><PackageReference Include="RkFw.OrTools" Version="{feed.Version}" /></ItemGroup>
            </Project>
            """
        );
        _folder.Write("use/Plan/tableaux/mine.json", Heun);
        _folder.Write(
            "use/Plan/Program.cs",
            """
            using RkFw;
            var f = new LeastSquares(DenseMatrix.FromRowMajor([1, 0, 0, 1], 2, 2), [1, 0.6]);
            var region = new Polytope(DenseMatrix.FromRowMajor([1, 1], 1, 2), [double.NegativeInfinity], [1], [0, 0], [1, 1]);
            double[] x = FrankWolfe.Minimize(f, region, new Multistep<Plan.Schemes.Mine>(), new() { MaxIterations = 2000 }).X;
            System.Console.Write($"{100 * x[0]:F0} {100 * x[1]:F0}");
            """
        );
        Assert.Equal("70 30", feed.Succeed("dotnet", "run", "--project", "use/Plan"));
    }

    [Fact]
    public void Tableaux_are_generated_in_a_library_and_in_an_application_that_only_references_it()
    {
        _folder.Write(
            "use/Lib/Lib.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk"><ItemGroup>
              <PackageReference Include="RkFw" Version="{feed.Version}" />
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
            foreach (var method in System.Linq.Enumerable.Concat(Lib.Schemes.Catalogue.All, App.Schemes.Catalogue.All))
                System.Console.Write($"{method.Certificate.Name} ");
            """
        );
        _folder.Write("use/Lib/tableaux/deep/my-rk.json", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Rk4)]);
        _folder.Write("use/Lib/tableaux/twice.json", Heun);
        _folder.Write("use/elsewhere.json", Heun);
        _folder.Write("use/App/tableaux/mine.json", Heun);
        Assert.EndsWith("257 257 elsewhere my-rk twice mine ", feed.Succeed("dotnet", "run", "--project", "use/App"));

        _folder.Write("use/Lib/tableaux/leaky.json", """{"A": [[], ["1/2"]], "b": [0, 1]}""");
        var (code, output) = feed.Run("dotnet", "build", "use/Lib", "--no-restore");
        Assert.NotEqual(0, code);
        Assert.Contains("leaky.json(1,28): error RKFW010", output);
        feed.Succeed("dotnet", "build", "use/Lib", "--no-restore", "-p:EnableDefaultTableaux=false");
    }
}
