using System.Globalization;

namespace RkFw.Generator;

/// <summary>Writes a scheme's type: its docs, its certificate and its step.</summary>
internal static class SchemeEmitter
{
    public static string Emit(Target target, SchemeName name, string description, Verdict verdict)
    {
        using var code = new CodeWriter(target.Namespace);
        WriteDocs(code, description.Trim().Length > 0 ? description : $"The Runge-Kutta scheme {name.Key}", verdict);
        code.WriteLine($"{target.Access} readonly struct {name.Type} : global::RkFw.IScheme");
        code.Open();
        WriteCertificate(code, name.Key, verdict.Claims(description));
        code.Blank();
        code.WriteLine("/// <inheritdoc/>");
        code.WriteLine("public static void Step<TStages>(ref TStages stages, double c, double k) where TStages : global::RkFw.IStages");
        code.Open();
        StepEmitter.Write(code, verdict.Used);
        code.Shut();
        code.Shut();
        return code.ToString();
    }

    private static void WriteDocs(CodeWriter code, string summary, Verdict verdict)
    {
        var tableau = verdict.Used;
        string precision = verdict.Tolerance.Sign == 0 ? "exactly" : $"to within {verdict.Tolerance.ToDecimal(1)}";
        string[] facts =
        [
            verdict.FeasibleFrom is { } from
                ? $"Iterates stay in the region from k = {from} on."
                : "Never feasible: iterates can leave the region.",
            $"The paper's condition 0 ≤ z ≤ 1 {(verdict.PaperCondition ? "holds" : "does not hold")}.",
            $"Stage points {(verdict.StagesInside ? "stay in" : "can leave")} the region.",
            $"z at k = 1 is ({string.Join(", ", verdict.Z1.Select(z => z.ToDecimal(4)))}).",
        ];

        code.WriteLine($"/// <summary>{Literals.Xml(summary)}</summary>");
        code.WriteLine("/// <remarks>");
        code.WriteLine($"/// Order {verdict.Order}. Certified {precision}, for all k, at c = {tableau.StepConstant}:");
        code.WriteLine("/// <list type=\"bullet\">");
        foreach (string fact in facts)
            code.WriteLine($"/// <item>{fact}</item>");
        code.WriteLine("/// </list>");
        code.WriteLine("/// <code>");
        foreach (string line in Butcher(tableau))
            code.WriteLine($"/// {line}");
        code.WriteLine("/// </code>");
        code.WriteLine("/// </remarks>");
    }

    private static IEnumerable<string> Butcher(Tableau tableau)
    {
        string[][] rows = [.. tableau.A.Select((row, i) => Cells(tableau.Nodes[i].ToString(), row)), Cells("", tableau.B)];
        int[] widths = [.. Enumerable.Range(0, tableau.Stages + 1).Select(j => rows.Max(row => row.ElementAtOrDefault(j)?.Length ?? 0))];
        return rows.Select(row => string.Concat(row.Select((cell, j) => cell.PadRight(widths[j]) + (j == 0 ? " | " : "  "))).TrimEnd());

        static string[] Cells(string first, Rational[] rest) => [first, .. rest.Select(entry => entry.ToString())];
    }

    public static void WriteCertificate(CodeWriter code, string key, Claims claims)
    {
        code.WriteLine("/// <inheritdoc/>");
        code.WriteLine("public static global::RkFw.Certificate Certificate { get; } = new()");
        code.Open();
        code.WriteLine($"Name = {Literals.String(key)},");
        code.WriteLine($"Description = {Literals.String(claims.Description)},");
        code.WriteLine($"Stages = {claims.Stages},");
        code.WriteLine($"Order = {claims.Order},");
        code.WriteLine($"StepConstant = {Literals.Number(claims.StepConstant)},");
        code.WriteLine($"FeasibleFrom = {claims.FeasibleFrom?.ToString(CultureInfo.InvariantCulture) ?? "null"},");
        code.WriteLine($"PaperCondition = {Literals.Boolean(claims.PaperCondition)},");
        code.WriteLine($"StagesInside = {Literals.Boolean(claims.StagesInside)},");
        code.WriteLine($"Z1 = [{string.Join(", ", claims.Z1.Select(Literals.Double))}],");
        code.WriteLine($"Tolerance = {claims.Tolerance.ToDecimal(1)},");
        code.Shut("};");
    }
}
