namespace RkFw;

/// <summary>Where a solve stands, as its callback sees it.</summary>
public readonly ref struct Progress
{
    /// <summary>The steps taken so far.</summary>
    public int Iteration { get; internal init; }

    /// <summary>The gradients taken so far.</summary>
    public long GradientCalls { get; internal init; }

    /// <summary>The current point. Copy it to keep it.</summary>
    public ReadOnlySpan<double> X { get; internal init; }

    /// <summary>f at <see cref="X"/>.</summary>
    public double Value { get; internal init; }

    /// <summary>∇f · x at <see cref="X"/>. In traffic assignment that is the total travel time, which the relative gap divides by.</summary>
    public double GradientDotX { get; internal init; }

    /// <summary>The gap at <see cref="X"/>.</summary>
    public double Gap { get; internal init; }
}
