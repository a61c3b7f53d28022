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

        if (scheme.Recurrence is { } recurrence)
            return Interpret(recurrence, CertificateOf(scheme)!);

        var tableau = scheme.Verdict!.Used;
        static double[] Numbers(Rational[] row) => Array.ConvertAll(row, entry => entry.ToDouble());
        return Multistep.FromTableau(CertificateOf(scheme)!, [.. tableau.A.Select(Numbers)], Numbers(tableau.B), Numbers(tableau.Nodes));
    }

    public static Certificate? CertificateOf(Scheme scheme) =>
        scheme.Claims is not { } claims
            ? null
            : new()
            {
                Name = scheme.Name.Key,
                Description = claims.Description,
                Stages = claims.Stages,
                Order = claims.Order,
                StepConstant = claims.StepConstant.ToDouble(),
                FeasibleFrom = claims.FeasibleFrom,
                PaperCondition = claims.PaperCondition,
                StagesInside = claims.StagesInside,
                Z1 = [.. claims.Z1.Select(z => z.ToDouble(digits: 17))],
                Tolerance = claims.Tolerance.ToDouble(),
            };

    public static string Severity(Finding finding) => finding.IsError ? "error" : "warning";

    public static string Describe(Finding finding) =>
        $"{finding.Path}({finding.Start.Line + 1},{finding.Start.Column + 1}): {Severity(finding)} {finding.Id}: {finding.Message}";

    /// <summary>Makes the calls that the generated step does.</summary>
    private static Multistep Interpret(Recurrence recurrence, Certificate certificate)
    {
        var step = recurrence.StepOfASolve;
        var slots = (recurrence.KeptPoints.Count(), recurrence.Count(VectorKind.Point), recurrence.Count(VectorKind.Gradient));
        return Multistep.FromRecurrence(certificate, slots, (state, c, k) =>
        {
            foreach (var instruction in step)
            {
                if (instruction is TakeGradient gradient)
                    state.Gradient(gradient.Target.Slot, gradient.Point.Slot);
                else if (instruction is AskOracle oracle)
                    state.Oracle(oracle.Target.Slot, oracle.Gradient.Slot);
                else
                    Apply((Combine)instruction, isLast: ReferenceEquals(instruction, step[^1]), state, c, k);
            }
        });
    }

    private static void Apply(Combine sum, bool isLast, RecurrenceState state, double c, double k)
    {
        Span<double> weights = stackalloc double[sum.Terms.Count];
        Span<int> slots = stackalloc int[weights.Length];
        for (int i = 0; i < weights.Length; i++)
            (weights[i], slots[i]) = (sum.Terms[i].WeightAt(c, k), sum.Terms[i].Vector.Slot);
        if (isLast)
            state.Move(weights, slots);
        else if (sum.Target.Kind == VectorKind.Point)
            state.SumPoints(sum.Target.Slot, weights, slots);
        else
            state.SumGradients(sum.Target.Slot, weights, slots);
    }
}
