namespace RkFw.Generator;

/// <summary>One tableau file, read and certified. The build and <c>rkfw check</c> both get their verdict here.</summary>
internal sealed record Scheme(SchemeName Name, TableauFile? File, Verdict? Verdict, IReadOnlyList<Finding> Findings)
{
    public bool Builds => !Findings.Any(finding => finding.IsError);

    public static Scheme Analyse(string path, string text, CancellationToken cancellation = default)
    {
        var report = new Report(path, text);
        var budget = new OperationBudget(cancellation);
        TableauFile? file = null;
        Verdict? verdict = null;
        try
        {
            file = new TableauReader(report, budget).Read(text);
            verdict = file is null ? null : Certifier.Certify(file, report, budget);
        }
        catch (RefusalException refusal)
        {
            report.Add(refusal.Rule, refusal.Token, refusal.Message);
        }

        string key = Names.Key(path);
        var place = Position.In(text, file?.Keys[Keys.Name]?.Token.Start ?? 0);
        return new(new(path, key, file?.Name ?? Names.Derived(key), place), file, verdict, report.Findings);
    }
}
