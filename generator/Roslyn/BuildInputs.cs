using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace RkFw.Generator;

/// <summary>Reads what the build hands to the compiler.</summary>
internal static class BuildInputs
{
    public static string Namespace(AnalyzerConfigOptionsProvider options) =>
        Names.Namespace(Property(options, "RootNamespace"), part => SyntaxFacts.GetKeywordKind(part) != SyntaxKind.None);

    /// <summary>Whether the file is a <c>Tableau</c> item, or a JSON file in a folder named tableaux.</summary>
    public static bool IsTableau(AdditionalText file, AnalyzerConfigOptionsProvider options)
    {
        if (options.GetOptions(file).TryGetValue("build_metadata.AdditionalFiles.IsTableau", out string? marked) && marked == "true")
            return true;

        string project = Property(options, "ProjectDir");
        string path = file.Path.StartsWith(project, StringComparison.Ordinal) ? file.Path.Substring(project.Length) : file.Path;
        return path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) && path.Split('/', '\\').Contains("tableaux");
    }

    public static TableauText Read(AdditionalText file, CancellationToken cancellation) =>
        new(file.Path, file.GetText(cancellation)?.ToString() ?? "");

    private static string Property(AnalyzerConfigOptionsProvider options, string name) =>
        options.GlobalOptions.TryGetValue("build_property." + name, out string? value) ? value : "";
}
