using Microsoft.CodeAnalysis;

namespace RkFw.Generator;

/// <summary>Generates a scheme and its kernels for each tableau file, and a catalogue of them.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class TableauGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var target = context
            .AnalyzerConfigOptionsProvider.Combine(context.ParseOptionsProvider)
            .Select((input, _) => BuildInputs.TargetOf(input.Left, input.Right));
        var declared = context
            .SyntaxProvider.CreateSyntaxProvider(
                (node, _) => BuildInputs.KernelLikeName(node) is not null,
                (found, _) => BuildInputs.KernelLikeName(found.Node)!
            )
            .Collect();

        var files = context
            .AdditionalTextsProvider.Combine(context.AnalyzerConfigOptionsProvider)
            .Where(input => BuildInputs.IsTableau(input.Left, input.Right))
            .Select((input, cancellation) => BuildInputs.Read(input.Left, cancellation))
            .Collect()
            .SelectMany((all, _) => all.Distinct());

        var outputs = files
            .Combine(target)
            .Select((input, cancellation) => SchemeOutput.From(input.Left, input.Right, cancellation))
            .WithTrackingName(nameof(SchemeOutput));

        var admitted = outputs
            .Where(output => output.Sources is not null)
            .Select((output, _) => output.Name)
            .Collect()
            .Combine(declared)
            .Select((input, _) => AdmittedSchemes.Of(input.Left, input.Right));

        var sources = outputs
            .Combine(admitted)
            .Where(input => input.Right.Admitted.Contains(input.Left.Name))
            .Select((input, _) => (input.Left.Name.Type, Source: input.Left.Sources!.Value.Type));
        var kernels = outputs
            .Combine(admitted)
            .Combine(context.CompilationProvider.Select((compilation, _) => BuildInputs.HasTensorPrimitives(compilation)))
            .Where(input => input.Right && input.Left.Right.WithKernel.Contains(input.Left.Left.Name))
            .Select((input, _) => (Name: input.Left.Left.Name.Kernel, Sources: input.Left.Left.Sources!.Value));

        context.RegisterSourceOutput(sources, (output, scheme) => output.AddSource($"{scheme.Type}.g.cs", scheme.Source));
        context.RegisterSourceOutput(kernels, (output, kernel) =>
        {
            output.AddSource($"{kernel.Name}.g.cs", kernel.Sources.Kernel);
            output.AddSource($"{kernel.Name}{{T}}.g.cs", kernel.Sources.GenericKernel);
        });
        context.RegisterSourceOutput(outputs.Select((output, _) => output.Findings), Diagnostics.Report);
        context.RegisterSourceOutput(admitted.Select((names, _) => names.Clashes), Diagnostics.Report);
        context.RegisterSourceOutput(admitted.Combine(target), (output, input) =>
        {
            if (input.Left.Admitted.Count > 0)
                output.AddSource("Catalogue.g.cs", CatalogueEmitter.Emit(input.Right, input.Left.Admitted));
        });
    }
}
