using RkFw.Schemes;

namespace RkFw.Cli;

/// <summary>Schemes' certificates, side by side.</summary>
internal static class SchemeTable
{
    public static IEnumerable<Certificate> BuiltIn =>
        Catalogue.All.Select(scheme => scheme.Certificate).OrderBy(certificate => (certificate.Stages, certificate.Order));

    public static TextTable Of(IEnumerable<Certificate> certificates) =>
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
}
