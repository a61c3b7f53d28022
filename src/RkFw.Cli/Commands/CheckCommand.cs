using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using RkFw.Generator;

namespace RkFw.Cli;

internal sealed class CheckCommand : Verb
{
    private static readonly JsonSerializerOptions Indented = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };
    private readonly Argument<string[]> _files = Flags.Files("Tableau files, checked together as one project's.");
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
        var schemes = Terminal.Work(new("Checking"), _ => paths.Select(TableauFiles.Analyse).ToList());
        var clashes = SchemeName
            .Clashes(schemes.Where(scheme => scheme.Builds).Select(scheme => scheme.Name).DistinctBy(name => Path.GetFullPath(name.Path)))
            .ToLookup(clash => clash.Path);
        schemes = [.. schemes.Select(scheme => scheme with { Findings = [.. scheme.Findings, .. clashes[scheme.Name.Path]] })];

        if (given.GetValue(_json))
            Terminal.Out.WriteLine(new JsonArray([.. schemes.Select(ToJson)]).ToJsonString(Indented));
        else
            Print(schemes);
        return schemes.All(scheme => scheme.Builds) ? Tool.Success : Tool.BadInput;
    }

    private static JsonObject ToJson(Scheme scheme)
    {
        var certificate = TableauFiles.CertificateOf(scheme);
        var ofTableau = scheme.Recurrence is null ? certificate : null;
        return new()
        {
            ["file"] = scheme.Name.Path,
            ["builds"] = scheme.Builds,
            ["feasibleFrom"] = certificate?.FeasibleFrom,
            ["paperCondition"] = ofTableau?.PaperCondition,
            ["stagesInside"] = certificate?.StagesInside,
            ["z1"] = ofTableau is null ? null : new JsonArray([.. ofTableau.Z1.Select(z => (JsonNode)z)]),
            ["order"] = ofTableau?.Order,
            ["stages"] = certificate?.Stages,
            ["tolerance"] = certificate?.Tolerance,
            ["diagnostics"] = new JsonArray([.. scheme.Findings.Select(ToJson)]),
        };
    }

    private static JsonObject ToJson(Finding finding) =>
        new()
        {
            ["id"] = finding.Id,
            ["severity"] = TableauFiles.Severity(finding),
            ["line"] = finding.Start.Line + 1,
            ["column"] = finding.Start.Column + 1,
            ["message"] = finding.Message,
        };

    private void Print(List<Scheme> schemes)
    {
        if (schemes.Select(TableauFiles.CertificateOf).OfType<Certificate>().ToList() is [_, ..] certificates)
            Terminal.Table(SchemeTable.Of(certificates));
        foreach (var finding in schemes.SelectMany(scheme => scheme.Findings))
            Terminal.Out.WriteLine(Words.Plain(TableauFiles.Describe(finding)));
    }
}
