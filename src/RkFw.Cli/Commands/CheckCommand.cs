using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using RkFw.Generator;

namespace RkFw.Cli;

internal sealed class CheckCommand : Verb
{
    private static readonly JsonSerializerOptions Indented = new()
    {
        WriteIndented = true,
        Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };
    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "Tableau files, checked together as one project's.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<bool> _json = Flags.Switch("--json", "Print an array with one object a file.");

    public CheckCommand(Terminal terminal)
        : base(
            "check",
            "Give the build's verdict on tableau files, without a build.",
            terminal,
            "rkfw check tableaux/*.json",
            "rkfw check mine.json --json"
        )
    {
        Arguments.Add(_files);
        Accept(_json);
    }

    protected override int Run(ParseResult given)
    {
        string[] paths = given.GetRequiredValue(_files);
        if (paths.FirstOrDefault(path => path.StartsWith("--", StringComparison.Ordinal)) is { } option)
            throw new UsageException($"There is no option {Words.Quote(option)} here.");

        var schemes = Terminal.Work("Checking", _ => paths.Select(Analyse).ToList());
        var clashes = SchemeName
            .Clashes(schemes.Where(scheme => scheme.Builds).Select(scheme => scheme.Name).DistinctBy(name => Path.GetFullPath(name.Path)))
            .ToLookup(clash => clash.Path);
        schemes = [.. schemes.Select(scheme => scheme with { Findings = [.. scheme.Findings, .. clashes[scheme.Name.Path]] })];

        if (given.GetValue(_json))
            Terminal.Out.WriteLine(JsonSerializer.Serialize(schemes.Select(ToJson), Indented));
        else
            Print(schemes);
        return schemes.All(scheme => scheme.Builds) ? Tool.Success : Tool.BadInput;
    }

    /// <summary>A file that cannot be read fails as one that is not JSON does, and the others go on.</summary>
    private static Scheme Analyse(string path)
    {
        try
        {
            using var reader = new StreamReader(Files.Open(path));
            char[] text = new char[Generator.Limits.FileBytes + 1];
            return Scheme.Analyse(path, new string(text, 0, reader.ReadBlock(text)));
        }
        catch (Exception fault) when (fault is InputException or IOException or UnauthorizedAccessException)
        {
            return Scheme.Analyse(path, "") with { Findings = [new(Rule.Syntax, path, default, default, fault.Message)] };
        }
    }

    private static double ToDouble(Rational value) =>
        Math.Clamp(double.Parse(value.ToDecimal(17), CultureInfo.InvariantCulture), double.MinValue, double.MaxValue);

    private static Certificate? CertificateOf(Scheme scheme) =>
        scheme.Verdict is not { } verdict
            ? null
            : new()
            {
                Name = scheme.Name.Key,
                Description = scheme.File!.Description,
                Stages = verdict.Used.Stages,
                Order = verdict.Order,
                StepConstant = ToDouble(verdict.Used.StepConstant),
                FeasibleFrom = verdict.FeasibleFrom,
                PaperCondition = verdict.PaperCondition,
                StagesInside = verdict.StagesInside,
                Z1 = [.. verdict.Z1.Select(ToDouble)],
                Tolerance = ToDouble(verdict.Tolerance),
            };

    private static string Severity(Finding finding) => finding.IsError ? "error" : "warning";

    private static object ToJson(Scheme scheme)
    {
        var certificate = CertificateOf(scheme);
        return new
        {
            file = scheme.Name.Path,
            builds = scheme.Builds,
            feasibleFrom = certificate?.FeasibleFrom,
            paperCondition = certificate?.PaperCondition,
            stagesInside = certificate?.StagesInside,
            z1 = certificate?.Z1,
            order = certificate?.Order,
            stages = certificate?.Stages,
            tolerance = certificate?.Tolerance,
            diagnostics = scheme.Findings.Select(finding => new
            {
                id = finding.Id,
                severity = Severity(finding),
                line = finding.Start.Line + 1,
                column = finding.Start.Column + 1,
                message = finding.Message,
            }),
        };
    }

    private void Print(List<Scheme> schemes)
    {
        if (schemes.Select(CertificateOf).OfType<Certificate>().ToList() is [_, ..] certificates)
            Terminal.Table(SchemesCommand.Table(certificates));
        foreach (var finding in schemes.SelectMany(scheme => scheme.Findings))
        {
            Terminal.Out.WriteLine(
                Words.Plain(
                    $"{finding.Path}({finding.Start.Line + 1},{finding.Start.Column + 1}): {Severity(finding)} {finding.Id}: "
                        + $"{finding.Message}"
                )
            );
        }
    }
}
