using Microsoft.CodeAnalysis;

namespace RkFw.Generator;

/// <summary>Generates a scheme for each tableau file, and a catalogue of them.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class TableauGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var space = context.AnalyzerConfigOptionsProvider.Select((options, _) => BuildInputs.Namespace(options));

        var files = context
            .AdditionalTextsProvider.Combine(context.AnalyzerConfigOptionsProvider)
            .Where(input => BuildInputs.IsTableau(input.Left, input.Right))
            .Select((input, cancellation) => BuildInputs.Read(input.Left, cancellation))
            .Collect()
            .SelectMany((all, _) => all.Distinct());

        var outputs = files
            .Combine(space)
            .Select((input, cancellation) => SchemeOutput.From(input.Left, input.Right, cancellation))
            .WithTrackingName(nameof(SchemeOutput));

        var roster = outputs
            .Where(output => output.Source is not null)
            .Select((output, _) => output.Name)
            .Collect()
            .Select((names, _) => Roster.Of(names));

        var sources = outputs
            .Combine(roster)
            .Where(input => input.Right.Admitted.Contains(input.Left.Name))
            .Select((input, _) => (input.Left.Name.Type, input.Left.Source));

        context.RegisterSourceOutput(sources, (output, scheme) => output.AddSource($"{scheme.Type}.g.cs", scheme.Source!));
        context.RegisterSourceOutput(outputs.Select((output, _) => output.Findings), Diagnostics.Report);
        context.RegisterSourceOutput(roster.Select((names, _) => names.Clashes), Diagnostics.Report);
        context.RegisterSourceOutput(roster.Combine(space), (output, input) =>
        {
            if (input.Left.Admitted.Count > 0)
                output.AddSource("Catalogue.g.cs", CatalogueEmitter.Emit(input.Right, input.Left.Admitted.Select(name => name.Type)));
        });
    }
}
