using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace RkFw.Generator.Tests;

/// <summary>A project has one namespace, so the compiler cannot keep its folders in order. This does, through Roslyn's semantic model.</summary>
public class LayerTests
{
    /// <summary>
    /// A part is a project's folder, or a file at its top. It may use only those to its left, so parts between the same two arrows
    /// know nothing of each other.
    /// </summary>
    private static readonly Dictionary<string, string> Layers = new()
    {
        ["src/RkFw"] =
            "LinearAlgebra, Text ◄ Atoms ◄ Objectives, Regions, Schemes, StepKernels ◄ Iterates ◄ Methods ◄ Solving ◄ Selection, Analysis, Blocks, Matching, Saved",
        ["src/RkFw.Data"] = "Messages ◄ Options ◄ Text ◄ Layout ◄ Sources ◄ Reading ◄ Coding ◄ Fitting, Predicting ◄ Table",
        ["src/RkFw.Cli"] = "Output ◄ Models ◄ Reports, Pages ◄ Paper ◄ Commands ◄ Program",
        ["src/RkFw.Mpi"] = "MpiConstants, MpiLocator, RankConsole ◄ MpiLibrary ◄ MpiSums ◄ Cluster",
        ["src/RkFw.OrTools"] = "Model ◄ Files, Interior ◄ Oracle ◄ FaceCorrection ◄ Polytope ◄ QuadraticProgram",
        ["generator"] = "Findings ◄ Algebra ◄ Reading ◄ Certification ◄ Emission ◄ Scheme ◄ Roslyn",
    };

    public static TheoryData<string> Projects =>
        [.. Directory.GetDirectories(Path.Combine(Paths.Root, "src")).Select(path => $"src/{Path.GetFileName(path)}"), "generator"];

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_part_uses_one_to_its_right_or_beside_it(string project)
    {
        string[] violations = Violations(project, Sources(project));
        Assert.True(violations.Length == 0, string.Join('\n', violations));
    }

    [Theory]
    [InlineData("Atoms", "int Probe() => (int)Status.Stalled;", "Solving")]
    [InlineData("Regions", "int Probe(IObjective f) => 0;", "Objectives")]
    public void A_use_against_the_arrows_is_found(string folder, string member, string used)
    {
        var probe = Parse($"namespace RkFw; class Leak {{ {member} }}", $"{folder}/Leak.cs");
        string[] violations = Violations("src/RkFw", [.. Sources("src/RkFw"), probe], only: probe);
        Assert.NotEmpty(violations);
        Assert.All(violations, violation => Assert.Matches($"^{folder}/Leak.cs uses .* of {used}$", violation));
    }

    [Fact]
    public void The_architecture_page_shows_these_layers() =>
        Assert.All(Layers.Values, order => Assert.Contains(order, File.ReadAllText(Path.Combine(Paths.Root, "docs/architecture.md"))));

    /// <summary>Only the paper's figures and the tableau files' reader reach inside the library.</summary>
    [Fact]
    public void Fit_and_predict_use_only_what_is_public()
    {
        var sources = Sources("src/RkFw.Cli");
        var compilation = Compile("src/RkFw.Cli", sources);
        static bool IsHidden(ISymbol symbol) =>
            symbol is not (null or INamespaceSymbol)
            && (symbol.DeclaredAccessibility == Accessibility.Internal || IsHidden(symbol.ContainingSymbol));
        var users =
            from tree in sources
            let model = compilation.GetSemanticModel(tree)
            from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            let symbol = model.GetSymbolInfo(name).Symbol
            where symbol?.ContainingAssembly?.Name is "RkFw" or "RkFw.Data" or "RkFw.Mpi" && IsHidden(symbol)
            where (symbol.ContainingType ?? symbol).Name is not ("OutputFile" or "Csv") // The tool compiles its own copies.
            select tree.FilePath;
        Assert.Equal(["Paper"], users.Select(path => path.StartsWith("Paper/", StringComparison.Ordinal) ? "Paper" : path).Distinct());
    }

    private static CSharpCompilation Compile(string project, SyntaxTree[] sources) =>
        CSharpCompilation.Create(
            project == "generator" ? "RkFw.Generator" : Path.GetFileName(project),
            [
                .. sources,
                CSharpSyntaxTree.ParseText(
                    ImplicitUsings + (project == "src/RkFw.Cli" ? "global using RkFw.Data;" : ""),
                    (CSharpParseOptions)sources[0].Options
                ),
            ],
            Assemblies(name =>
                name != $"{Path.GetFileName(project)}.dll" && (project.Contains('.') || !name.StartsWith("RkFw.", StringComparison.Ordinal))
            ),
            new(OutputKind.ConsoleApplication, allowUnsafe: true)
        );

    private static string[] Violations(string project, SyntaxTree[] sources, SyntaxTree only = null)
    {
        var layerOf = Layers[project]
            .Split(" ◄ ")
            .SelectMany((parts, layer) => parts.Split(", ").Select(part => (part, layer)))
            .ToDictionary();
        var compilation = Compile(project, sources);
        return
        [
            .. from tree in (only is null ? sources : [only]).AsParallel()
            let model = compilation.GetSemanticModel(tree)
            from node in tree.GetRoot().DescendantNodes()
            where node is SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax
            let symbol = model.GetSymbolInfo(node).Symbol
            where symbol is not (null or INamespaceSymbol) && symbol.Locations.Any(place => place.IsInSource)
            let used = PartOf(symbol.Locations[0].SourceTree)
            where used != PartOf(tree) && layerOf[used] >= layerOf[PartOf(tree)]
            select $"{tree.FilePath} uses {symbol.Name} of {used}",
        ];
    }

    private static string PartOf(SyntaxTree tree) => tree.FilePath.Split('/', '.')[0];

    private static SyntaxTree Parse(string text, string path) => CSharpSyntaxTree.ParseText(text, new(LanguageVersion.Preview), path);

    private static SyntaxTree[] Sources(string project)
    {
        string root = Path.Combine(Paths.Root, project);
        return
        [
            .. from file in Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
            let path = Path.GetRelativePath(root, file).Replace('\\', '/')
            where path.Split('/')[0] is not ("obj" or "bin")
            select Parse(File.ReadAllText(file), path),
        ];
    }
}
