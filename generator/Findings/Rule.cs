namespace RkFw.Generator;

/// <summary>What can be wrong with a tableau file. The number is that of the diagnostic id, and never changes.</summary>
internal enum Rule
{
    Syntax = 1,
    Limit = 2,
    Key = 3,
    Shape = 4,
    Coefficient = 5,
    Implicit = 6,
    WeightSum = 7,
    Node = 8,
    OrderNotReached = 9,
    Infeasible = 10,
    MisspeltKey = 11,
    NameClash = 12,
    StepUndefined = 13,
    OrderExceeded = 14,
    OldLanguage = 15,
    KernelNameTaken = 16,
    Line = 17,
    Kind = 18,
    SecondRow = 19,
}
