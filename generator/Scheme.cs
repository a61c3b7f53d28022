namespace RkFw.Generator;

/// <summary>One file, a tableau or a recurrence, read and certified. The build and <c>rkfw check</c> both get their verdict here.</summary>
internal sealed record Scheme(SchemeName Name, IReadOnlyList<Finding> Findings)
{
    public TableauFile? File { get; private init; }

    public Verdict? Verdict { get; private init; }

    public Recurrence? Recurrence { get; private init; }

    /// <summary>Null if the file is too faulty to have any.</summary>
    public Claims? Claims { get; private init; }

    public bool Builds => !Findings.Any(finding => finding.IsError);

    public static Scheme Analyse(string path, string text, CancellationToken cancellation = default)
    {
        var report = new Report(path, text);
        var budget = new OperationBudget(cancellation);
        string key = Names.Key(path);
        var scheme = new Scheme(new(path, key, Names.Derived(key), Position.In(text, 0)), report.Findings);
        try
        {
            var keys = new Keys(JsonParser.Parse(text), report);
            scheme = keys.IsRecurrence
                ? scheme.With(new RecurrenceReader(keys, report, budget).Read(), report, budget)
                : scheme.With(new TableauReader(keys, report, budget).Read(), report, budget);
            if ((scheme.File?.Heading ?? scheme.Recurrence?.Heading)?.Name is { } type)
                scheme = scheme with { Name = scheme.Name with { Type = type, Place = Position.In(text, keys[Keys.Name]!.Token.Start) } };
        }
        catch (RefusalException refusal)
        {
            report.Add(refusal.Rule, refusal.Token, refusal.Message);
        }

        return scheme;
    }

    /// <summary>The scheme's type, its kernel on doubles, and its kernel on any floating-point type. The file must build.</summary>
    public (string Type, string Kernel, string GenericKernel) Emit(Target target)
    {
        string Kernel(bool isGeneric) =>
            Recurrence is null
                ? KernelEmitter.Emit(new(target, Name, isGeneric), Verdict!)
                : RecurrenceKernelEmitter.Emit(new(target, Name, isGeneric), Recurrence, Claims!);
        string type = Recurrence is null
            ? SchemeEmitter.Emit(target, Name, File!.Heading.Description, Verdict!)
            : RecurrenceEmitter.Emit(target, Name, Recurrence, Claims!);
        return (type, Kernel(isGeneric: false), Kernel(isGeneric: true));
    }

    private Scheme With(Recurrence? recurrence, Report report, OperationBudget budget) =>
        recurrence is null
            ? this
            : this with
            {
                Name = Name with { IsRecurrence = true },
                Recurrence = recurrence,
                Claims = new RecurrenceCertifier(recurrence, report, budget).Certify(),
            };

    private Scheme With(TableauFile? file, Report report, OperationBudget budget)
    {
        var verdict = file is null ? null : Certifier.Certify(file, report, budget);
        return this with { File = file, Verdict = verdict, Claims = verdict?.Claims(file!.Heading.Description) };
    }
}
