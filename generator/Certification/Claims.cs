namespace RkFw.Generator;

/// <summary>What was proved of a file of either kind, as the library's <c>Certificate</c> states it.</summary>
internal sealed record Claims(
    string Description,
    int Stages,
    Rational StepConstant,
    int? FeasibleFrom,
    bool StagesInside,
    Rational[] Z1,
    Rational Tolerance
)
{
    /// <summary>0 for a recurrence.</summary>
    public int Order { get; init; }

    public bool PaperCondition { get; init; }
}
