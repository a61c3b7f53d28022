using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace RkFw.Generator;

/// <summary>Reads what the build hands to the compiler.</summary>
internal static class BuildInputs
{
    public static Target TargetOf(AnalyzerConfigOptionsProvider options, ParseOptions parsing)
    {
        string chosen = Property(options, "TableauNamespace");
        string space = Names.Namespace(chosen.Trim('.').Length > 0 ? chosen : Property(options, "RootNamespace") + ".Schemes", part =>
            SyntaxFacts.GetKeywordKind(part) != SyntaxKind.None
        );

        // From 7.1 on, the compiler numbers a version in hundreds.
        int version = (int)((CSharpParseOptions)parsing).LanguageVersion;
        return new(space, version >= 100 ? version / 100 : version)
        {
            Access = Property(options, "InternalTableaux").Equals("true", StringComparison.OrdinalIgnoreCase) ? "internal" : "public",
        };
    }

    /// <summary>The name of a type that a generated kernel could clash with or make ambiguous; null for any other node.</summary>
    public static string? KernelLikeName(SyntaxNode node)
    {
        string? name = (node as BaseTypeDeclarationSyntax)?.Identifier.ValueText
            ?? (node as DelegateDeclarationSyntax)?.Identifier.ValueText;
        return node.Parent is BaseNamespaceDeclarationSyntax && name?.EndsWith("Kernel", StringComparison.Ordinal) == true ? name : null;
    }

    /// <summary>False for a project that references the bare assembly, without the package that it depends on.</summary>
    public static bool HasTensorPrimitives(Compilation compilation) =>
        compilation.GetTypeByMetadataName("System.Numerics.Tensors.TensorPrimitives") is not null;

    /// <summary>Whether the file is a <c>Tableau</c> item, or a JSON file in a folder named tableaux that the project is not itself in.</summary>
    public static bool IsTableau(AdditionalText file, AnalyzerConfigOptionsProvider options)
    {
        if (options.GetOptions(file).TryGetValue("build_metadata.AdditionalFiles.IsTableau", out string? marked) && marked == "true")
            return true;

        string[] project = Property(options, "ProjectDir").Split('/', '\\');
        var below = file.Path.Split('/', '\\').SkipWhile((folder, depth) => depth < project.Length && folder == project[depth]);
        return file.Path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) && below.Contains("tableaux");
    }

    public static TableauText Read(AdditionalText file, CancellationToken cancellation) =>
        new(file.Path, file.GetText(cancellation)?.ToString() ?? "");

    private static string Property(AnalyzerConfigOptionsProvider options, string name) =>
        options.GlobalOptions.TryGetValue("build_property." + name, out string? value) ? value : "";
}
