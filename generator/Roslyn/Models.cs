namespace RkFw.Generator;

/// <summary>A tableau file as the compiler read it.</summary>
internal sealed record TableauText(string Path, string Text);

/// <summary>All that one file yields. <paramref name="Source"/> is null if the file has errors.</summary>
internal sealed record SchemeOutput(SchemeName Name, string? Source, EquatableList<Finding> Findings)
{
    public static SchemeOutput From(TableauText input, string space, CancellationToken cancellation)
    {
        var scheme = Scheme.Analyse(input.Path, input.Text, cancellation);
        string? source = scheme is { Builds: true, File: { } file, Verdict: { } verdict }
            ? SchemeEmitter.Emit(space, scheme.Name, file.Description, verdict)
            : null;
        return new(scheme.Name, source, new(scheme.Findings));
    }
}

/// <summary>The schemes that get a type, and the errors of those whose name was taken.</summary>
internal sealed record Roster(EquatableList<SchemeName> Admitted, EquatableList<Finding> Clashes)
{
    public static Roster Of(IReadOnlyList<SchemeName> names)
    {
        var clashes = new EquatableList<Finding>(SchemeName.Clashes(names));
        return new(
            new(names.Where(name => clashes.All(clash => clash.Path != name.Path)).OrderBy(name => name.Key, StringComparer.Ordinal)),
            clashes
        );
    }
}
