using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace RkFw.Generator;

/// <summary>Hands findings to the compiler. Each id has an entry in docs/diagnostics.md.</summary>
internal static class Diagnostics
{
    private const string Category = "RkFw";

    private static readonly DiagnosticDescriptor Syntax = new(
        "RKFW001",
        "The tableau file is not valid JSON",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );
    private static readonly DiagnosticDescriptor Limit = new(
        "RKFW002",
        "The tableau file is past a limit",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );
    private static readonly DiagnosticDescriptor Key = new(
        "RKFW003",
        "A key is missing, repeated or has a wrong value",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );
    private static readonly DiagnosticDescriptor Shape = new(
        "RKFW004",
        "The tableau's parts do not fit together",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );
    private static readonly DiagnosticDescriptor Coefficient = new(
        "RKFW005",
        "An entry is not a coefficient",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );
    private static readonly DiagnosticDescriptor Implicit = new(
        "RKFW006",
        "The scheme is implicit",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );
    private static readonly DiagnosticDescriptor WeightSum = new(
        "RKFW007",
        "The weights do not sum to 1",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );
    private static readonly DiagnosticDescriptor Node = new(
        "RKFW008",
        "A node differs from its row sum",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        true
    );
    private static readonly DiagnosticDescriptor OrderNotReached = new(
        "RKFW009",
        "The scheme does not reach its stated order",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );
    private static readonly DiagnosticDescriptor Infeasible = new(
        "RKFW010",
        "The scheme can leave the region",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );
    private static readonly DiagnosticDescriptor MisspeltKey = new(
        "RKFW011",
        "A key looks misspelt",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        true
    );
    private static readonly DiagnosticDescriptor NameClash = new(
        "RKFW012",
        "Two tableau files give the same name",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );
    private static readonly DiagnosticDescriptor StepUndefined = new(
        "RKFW013",
        "A node makes the step size undefined",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );
    private static readonly DiagnosticDescriptor OrderExceeded = new(
        "RKFW014",
        "The scheme exceeds its stated order",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        true
    );

    private static readonly DiagnosticDescriptor OldLanguage = new(
        "RKFW015",
        "The project's C# version is too old",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );
    private static readonly DiagnosticDescriptor KernelNameTaken = new(
        "RKFW016",
        "A kernel's name is taken",
        "{0}",
        Category,
        DiagnosticSeverity.Info,
        true
    );

    private static readonly DiagnosticDescriptor Line = new(
        "RKFW017",
        "A line of the step is malformed",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );
    private static readonly DiagnosticDescriptor Kind = new(
        "RKFW018",
        "A line mixes points, gradients and numbers",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );
    private static readonly DiagnosticDescriptor SecondRow = new(
        "RKFW019",
        "The second row of weights is not used",
        "{0}",
        Category,
        DiagnosticSeverity.Info,
        true
    );

    /// <summary>In the order of <see cref="Rule"/>.</summary>
    public static IReadOnlyList<DiagnosticDescriptor> Descriptors { get; } =
    [
        Syntax,
        Limit,
        Key,
        Shape,
        Coefficient,
        Implicit,
        WeightSum,
        Node,
        OrderNotReached,
        Infeasible,
        MisspeltKey,
        NameClash,
        StepUndefined,
        OrderExceeded,
        OldLanguage,
        KernelNameTaken,
        Line,
        Kind,
        SecondRow,
    ];

    public static void Report(SourceProductionContext output, EquatableList<Finding> findings)
    {
        foreach (var (rule, path, start, end, message) in findings)
        {
            var lines = new LinePositionSpan(new(start.Line, start.Column), new(end.Line, end.Column));
            output.ReportDiagnostic(
                Diagnostic.Create(
                    Descriptors[(int)rule - 1],
                    Location.Create(path, TextSpan.FromBounds(start.Offset, end.Offset), lines),
                    message
                )
            );
        }
    }
}
