using System.Globalization;
using RkFw.Generator;

namespace RkFw.Cli;

/// <summary>Tableau files, through the reader and the certifier of the build.</summary>
internal static class TableauFiles
{
    /// <summary>A file that cannot be read fails as one that is not JSON does, and the others go on.</summary>
    public static Scheme Analyse(string path)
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

    /// <summary>The file as a method, or the errors that a build would give.</summary>
    public static Multistep Load(string path, Action<string> warn)
    {
        var scheme = Analyse(path);
        if (!scheme.Builds)
            throw InputException.Listing([.. scheme.Findings.Select(Describe)]);
        foreach (var finding in scheme.Findings)
            warn(Describe(finding));

        var tableau = scheme.Verdict!.Used;
        static double[] Numbers(Rational[] row) => Array.ConvertAll(row, ToDouble);
        return Multistep.FromTableau(CertificateOf(scheme)!, [.. tableau.A.Select(Numbers)], Numbers(tableau.B), Numbers(tableau.Nodes));
    }

    public static Certificate? CertificateOf(Scheme scheme) =>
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
                Z1 = [.. verdict.Z1.Select(z => ToDouble(z, digits: 17))],
                Tolerance = ToDouble(verdict.Tolerance),
            };

    public static string Severity(Finding finding) => finding.IsError ? "error" : "warning";

    public static string Describe(Finding finding) =>
        $"{finding.Path}({finding.Start.Line + 1},{finding.Start.Column + 1}): {Severity(finding)} {finding.Id}: {finding.Message}";

    /// <summary>From as many digits as generated code has.</summary>
    private static double ToDouble(Rational value) => ToDouble(value, digits: 20);

    private static double ToDouble(Rational value, int digits) =>
        Math.Clamp(double.Parse(value.ToDecimal(digits), CultureInfo.InvariantCulture), double.MinValue, double.MaxValue);
}
