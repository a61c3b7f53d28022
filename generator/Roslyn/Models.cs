namespace RkFw.Generator;

/// <summary>A tableau file as the compiler read it.</summary>
internal sealed record TableauText(string Path, string Text);

/// <summary>All that one file yields. The sources are null if it has errors.</summary>
internal sealed record SchemeOutput(
    SchemeName Name,
    (string Type, string Kernel, string GenericKernel)? Sources,
    EquatableList<Finding> Findings
)
{
    public static SchemeOutput From(TableauText input, Target target, CancellationToken cancellation)
    {
        var scheme = Scheme.Analyse(input.Path, input.Text, cancellation);
        var name = scheme.Name;
        if (!scheme.Builds)
            return new(name, null, new(scheme.Findings));

        if (target.LanguageVersion < Target.LeastLanguageVersion)
        {
            string message =
                $"Generated schemes need C# {Target.LeastLanguageVersion} or later, but the project's LangVersion is "
                + $"{target.LanguageVersion}. Raise it, or remove the setting.";
            return new(name, null, new([new(Rule.OldLanguage, name.Path, name.Place, name.Place, message)]));
        }

        return new(name, scheme.Emit(target), new(scheme.Findings));
    }
}

/// <summary>The schemes that get a type, those of them that also get a kernel, and the findings on names that were taken.</summary>
internal sealed record AdmittedSchemes(
    EquatableList<SchemeName> Admitted,
    EquatableList<SchemeName> WithKernel,
    EquatableList<Finding> Clashes
)
{
    /// <param name="names">The schemes that build.</param>
    /// <param name="declared">The project's own types that are named like a kernel. They keep their names, and the kernel gives way.</param>
    public static AdmittedSchemes Of(IReadOnlyList<SchemeName> names, IEnumerable<string> declared)
    {
        List<Finding> clashes = [.. SchemeName.Clashes(names)];
        SchemeName[] admitted =
        [
            .. names.Where(name => clashes.All(clash => clash.Path != name.Path)).OrderBy(name => name.Key, StringComparer.Ordinal),
        ];

        List<SchemeName> withKernel = [];
        foreach (var name in admitted)
        {
            // File names that differ only in letter case are one to the compiler.
            string? taken = declared.FirstOrDefault(type => type == name.Kernel)
                ?? admitted
                    .Select(other => other.Type)
                    .FirstOrDefault(type => type == KernelFile.Alias || type.Equals(name.Kernel, StringComparison.OrdinalIgnoreCase));
            string message =
                $"{name.Kernel} is not generated, because the project already has a type {taken}. Rename one of the two to get it.";
            if (taken is null)
                withKernel.Add(name);
            else
                clashes.Add(new(Rule.KernelNameTaken, name.Path, name.Place, name.Place, message));
        }

        return new(new(admitted), new(withKernel), new(clashes));
    }
}
