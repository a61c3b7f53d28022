namespace RkFw;

/// <summary>What the build proved of a scheme, for all k, about its weights w = P(k)β.</summary>
public sealed class Certificate
{
    /// <summary>The tableau's file name without its extension.</summary>
    public required string Name { get; init; }

    /// <summary>The file's description, or an empty string.</summary>
    public required string Description { get; init; }

    /// <summary>The gradients that a step costs. Stages that nothing uses are not counted, and the gradient at x always is.</summary>
    public required int Stages { get; init; }

    /// <summary>The classical order, from the rooted-tree conditions. 8 means at least 8, and 0 a recurrence, which has none.</summary>
    public required int Order { get; init; }

    /// <summary>The c of the schedule c/(c + k) for which the proof holds.</summary>
    public required double StepConstant { get; init; }

    /// <summary>The k from which w ≥ 0 and Σw ≤ 1, so that iterates stay in the region; null if there is none up to 1000.</summary>
    public required int? FeasibleFrom { get; init; }

    /// <summary>Whether the paper's stricter condition, 0 ≤ z ≤ 1 with z = q·w for q stages, holds for all k ≥ 1. False for a recurrence.</summary>
    public required bool PaperCondition { get; init; }

    /// <summary>Whether the points at which gradients are taken stay in the region too.</summary>
    public required bool StagesInside { get; init; }

    /// <summary>z at k = 1, with an entry for each stage in the file, or for each of a recurrence's calls of the oracle.</summary>
    public required IReadOnlyList<double> Z1 { get; init; }

    /// <summary>0 if every check held exactly; else what they hold to, because coefficients are rounded or irrational.</summary>
    public required double Tolerance { get; init; }

    internal Certificate WithFeasibleFrom(int first) =>
        new()
        {
            Name = Name,
            Description = Description,
            Stages = Stages,
            Order = Order,
            StepConstant = StepConstant,
            FeasibleFrom = first,
            PaperCondition = PaperCondition,
            StagesInside = StagesInside,
            Z1 = Z1,
            Tolerance = Tolerance,
        };
}
