using System.CommandLine;
using RkFw.Schemes;

namespace RkFw.Cli;

internal sealed class SchemesCommand(Terminal terminal)
    : Verb("schemes", "List the built-in Runge-Kutta schemes with their certificates.", terminal, "rkfw schemes")
{
    public static IEnumerable<Certificate> BuiltIn =>
        Catalogue.All.Select(scheme => scheme.Certificate).OrderBy(certificate => (certificate.Stages, certificate.Order));

    public static TextTable Table(IEnumerable<Certificate> certificates) =>
        new(
            ["scheme", "stages", "order", "feasible", "paper's condition", "stages inside", "proof", "z at k = 1"],
            [
                .. certificates.Select(certificate =>
                    new[]
                    {
                        certificate.Name,
                        $"{certificate.Stages}",
                        $"{certificate.Order}",
                        certificate.FeasibleFrom is { } k ? $"from k = {k}" : "never",
                        certificate.PaperCondition ? "holds" : "fails",
                        certificate.StagesInside ? "yes" : "no",
                        certificate.Tolerance == 0 ? "exact" : $"to {Words.Number(certificate.Tolerance)}",
                        string.Join(' ', certificate.Z1.Select(z => $"{z:F4}")),
                    }
                ),
            ]
        );

    protected override int Run(ParseResult given)
    {
        Terminal.Table(Table(BuiltIn));
        return Tool.Success;
    }
}
