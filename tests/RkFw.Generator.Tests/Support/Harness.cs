using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace RkFw.Generator.Tests;

/// <summary>Runs the generator as the compiler does, on files in memory.</summary>
internal static class Harness
{
    public const string Rk4A = """ "A": [[], ["1/2"], [0, "1/2"], [0, 0, 1]] """;
    public const string Rk4 = $$"""{{{Rk4A}}, "b": ["1/6", "1/3", "1/3", "1/6"]}""";
    public const string Heun = """{"A": [[], [1]], "b": ["1/2", "1/2"]}""";

    public const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; "
        + "global using System.Threading; global using System.Threading.Tasks;";

    private static readonly CSharpParseOptions Documented = new(LanguageVersion.Latest, DocumentationMode.Diagnose);

    private static readonly MetadataReference[] References = Assemblies(name =>
        name is "RkFw.dll" or "RkFw.OrTools.dll" or "RkFw.Data.dll" or "Microsoft.ML.DataView.dll"
        || name.StartsWith("System.", StringComparison.Ordinal)
    );

    /// <summary>Those of the assemblies that the tests run on whose file names pass a test.</summary>
    public static MetadataReference[] Assemblies(Func<string, bool> isWanted) =>
        [
            .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
                .Split(Path.PathSeparator)
                .Where(path => isWanted(Path.GetFileName(path)))
                .Select(path => MetadataReference.CreateFromFile(path)),
        ];

    [ModuleInitializer]
    public static void Initialize()
    {
        VerifySourceGenerators.Initialize();
        UseSourceFileRelativeDirectory("Snapshots");
    }

    public static Scheme Analyse(string text) => Scheme.Analyse("tableaux/test.json", text);

    public static AdditionalText Tableau(string name, string text) => new Text($"tableaux/{name}.json", text);

    public static CSharpCompilation Compilation(OutputKind kind = OutputKind.DynamicallyLinkedLibrary, params string[] sources) =>
        CSharpCompilation.Create(
            $"Test{Guid.NewGuid():N}",
            sources.Select(source => CSharpSyntaxTree.ParseText(source, Documented.WithDocumentationMode(DocumentationMode.None))),
            References,
            new(kind, nullableContextOptions: NullableContextOptions.Enable, warningLevel: 9999)
        );

    public static GeneratorDriver Driver(
        IEnumerable<AdditionalText> files,
        string root = "MyApp",
        LanguageVersion language = LanguageVersion.Latest
    ) =>
        CSharpGeneratorDriver.Create(
            [new TableauGenerator().AsSourceGenerator()],
            files,
            Documented.WithLanguageVersion(language),
            new Options(root),
            new(default, trackIncrementalGeneratorSteps: true)
        );

    public static GeneratorRunResult Generate(params AdditionalText[] files) =>
        Driver(files).RunGenerators(Compilation()).GetRunResult().Results.Single();

    /// <summary>Generates, compiles with XML docs on and no warning allowed, and loads.</summary>
    public static Assembly Build(
        IEnumerable<AdditionalText> files,
        CSharpCompilation? start = null,
        string root = "MyApp",
        LanguageVersion language = LanguageVersion.Latest
    )
    {
        Driver(files, root, language).RunGeneratorsAndUpdateCompilation(start ?? Compilation(), out var compilation, out var findings);
        using MemoryStream image = new(),
            docs = new();
        Assert.DoesNotContain(findings, finding =>
            finding.Severity == DiagnosticSeverity.Error || finding.Id.StartsWith("CS", StringComparison.Ordinal)
        );
        Assert.Empty(
            compilation
                .Emit(image, xmlDocumentationStream: docs)
                .Diagnostics.Where(diagnostic => diagnostic.Severity > DiagnosticSeverity.Info)
                .Select(diagnostic => diagnostic.ToString())
        );
        return Assembly.Load(image.ToArray());
    }

    public static IReadOnlyList<Multistep> Methods(this Assembly assembly) =>
        (IReadOnlyList<Multistep>)assembly.GetTypes().Single(type => type.Name == "Catalogue").GetProperty("All").GetValue(null);

    public static string Underlined(this Finding finding, string text) => text[finding.Start.Offset..finding.End.Offset];

    private sealed class Text(string path, string content) : AdditionalText
    {
        public override string Path => path;

        public override SourceText GetText(CancellationToken cancellationToken = default) => SourceText.From(content);
    }

    private sealed class Options(string root) : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions { get; } =
            new Values(ImmutableDictionary<string, string>.Empty.Add("build_property.RootNamespace", root));

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => GlobalOptions;

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) => GlobalOptions;

        private sealed class Values(ImmutableDictionary<string, string> values) : AnalyzerConfigOptions
        {
            public override bool TryGetValue(string key, out string value) => values.TryGetValue(key, out value);
        }
    }
}
