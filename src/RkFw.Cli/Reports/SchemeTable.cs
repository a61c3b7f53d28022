using RkFw.Schemes;

namespace RkFw.Cli;

/// <summary>Schemes' certificates, side by side.</summary>
internal static class SchemeTable
{
    /// <summary>The tableaux by their size, and then the recurrences.</summary>
    public static IEnumerable<Certificate> BuiltIn =>
        Catalogue
            .All.Select(scheme => scheme.Certificate)
            .OrderBy(certificate => (certificate.Order == 0, certificate.Stages, certificate.Order));

    public static IEnumerable<Certificate> RungeKutta => BuiltIn.Where(certificate => certificate.Order > 0);

    public static TextTable Of(IEnumerable<Certificate> certificates) =>
        new(
            ["scheme", "stages", "order", "feasible", "paper's condition", "stages inside", "proof", "z at k = 1"],
            [
                .. certificates.Select(certificate =>
                    new[]
                    {
                        certificate.Name,
                        $"{certificate.Stages}",
                        certificate.Order > 0 ? $"{certificate.Order}" : "-",
                        certificate.FeasibleFrom is { } k ? $"from k = {k}"
                        : certificate.Order > 0 ? "never"
                        : "not proved",
                        certificate.Order == 0 ? "-"
                        : certificate.PaperCondition ? "holds"
                        : "fails",
                        certificate.StagesInside ? "yes" : "no",
                        certificate.Tolerance == 0 ? "exact" : $"to {Words.Number(certificate.Tolerance)}",
                        string.Join(' ', certificate.Z1.Select(z => $"{z:F4}")),
                    }
                ),
            ]
        );
}
