namespace RkFw;

/// <summary>What the caller asked of a method's steps. Whatever is null is the method's to choose.</summary>
internal readonly record struct StepOptions(
    StepRule? Rule,
    double? Constant,
    int? FirstIndex,
    double TimeStep,
    bool IsLazy,
    bool IsNonConvex = false
)
{
    public static StepOptions Usual => new(null, null, null, TimeStep: 1, IsLazy: false);
}
