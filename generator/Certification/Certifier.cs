using System.Globalization;

namespace RkFw.Generator;

/// <summary>What was proved of a tableau.</summary>
/// <param name="Used">The tableau without the stages that nothing uses.</param>
/// <param name="Order">The classical order, up to <see cref="OrderConditions.Highest"/>.</param>
/// <param name="FeasibleFrom">The first k from which iterates stay in the region, or null for never.</param>
/// <param name="PaperCondition">Whether 0 ≤ z ≤ 1 for all k ≥ 1.</param>
/// <param name="StagesInside">Whether stage points stay in the region too.</param>
/// <param name="Z1">z at k = 1, over all the file's stages.</param>
/// <param name="Tolerance">What the checks hold to: 0 if exactly.</param>
internal sealed record Verdict(
    Tableau Used,
    int Order,
    int? FeasibleFrom,
    bool PaperCondition,
    bool StagesInside,
    Rational[] Z1,
    Rational Tolerance
)
{
    public Claims Claims(string description) =>
        new(description, Used.Stages, Used.StepConstant, FeasibleFrom, StagesInside, Z1, Tolerance)
        {
            Order = Order,
            PaperCondition = PaperCondition,
        };
}

/// <summary>Reaches the verdict on a well-formed tableau.</summary>
internal static class Certifier
{
    /// <summary>The verdict, or null if the tableau is not consistent.</summary>
    public static Verdict? Certify(TableauFile file, Report report, OperationBudget budget)
    {
        var (order, tolerance) = Consistency.Check(file, report);
        if (report.Findings.Any(finding => finding.Rule is Rule.WeightSum or Rule.StepUndefined))
            return null;

        int q = file.Tableau.Stages;
        int[] stages = file.Tableau.UsedStages();
        var used = file.Tableau.Keep(stages);
        var feasibility = new Feasibility(used, tolerance.Sign == 0 ? 0 : Rounding(file.Places), budget);
        Rational[] z = [.. Enumerable.Repeat(Rational.Zero, q)];
        for (int i = 0; i < stages.Length; i++)
            z[stages[i]] = q * feasibility.WeightAtOne(i);

        if (feasibility.FindViolation() is not { } violation)
        {
            int from = feasibility.FeasibleFrom();
            return new(used, order, from, feasibility.PaperCondition(q), feasibility.StagesInside(from), z, tolerance);
        }

        if (!file.Heading.AllowInfeasible)
            Explain(violation with { Stage = violation.Stage is { } stage ? stages[stage] : null }, file, report);
        return new(used, order, null, false, false, z, tolerance);
    }

    /// <summary>
    /// What rounding alone can do to a weight. It is kept far below the tolerance of the other checks,
    /// as a high-order scheme's weights can be truly negative and yet shrink like γ⁴.
    /// </summary>
    private static Rational Rounding(int places) => Rational.PowerOfTen(places <= 5 ? -16 : -Math.Max(5, Math.Min(16, places - 2)));

    private static void Explain(Violation violation, TableauFile file, Report report)
    {
        string first = violation.First.ToString(CultureInfo.InvariantCulture),
            late = violation.Late.ToString(CultureInfo.InvariantCulture);
        string what = violation.Stage is null ? "the weights sum to more than 1" : $"stage {violation.Stage + 1}'s weight is negative";
        string when =
            violation.ForGood ? $"from k = {first} on"
            : first == late ? $"at k = {first}"
            : $"at k = {first} and still at k = {late}";
        report.Add(
            Rule.Infeasible,
            file.WeightToken(violation.Stage),
            $"The scheme can leave the region: {what} {when} ({violation.Value.ToDecimal(6)} at k = {first}). "
                + "Choose another scheme, or add \"allowInfeasible\": true to study this one anyway."
        );
    }
}
