namespace RkFw;

/// <summary>A loss that, if it cannot be negative, is nowhere more than its own value above the optimum.</summary>
internal interface INonNegative
{
    /// <summary>False for a user's loss that makes no such promise.</summary>
    bool IsNonNegative => true;

    /// <summary>The loss of the model with no features, which is f(0). Null for a user's objective, where that at the start stands in.</summary>
    double? NullLoss { get; }
}
