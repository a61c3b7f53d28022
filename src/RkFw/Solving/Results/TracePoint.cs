namespace RkFw;

/// <summary>One point of a solve's history.</summary>
public readonly record struct TracePoint
{
    /// <summary>The steps taken before it.</summary>
    public int Iteration { get; init; }

    /// <summary>The gradients taken up to and with it.</summary>
    public long GradientCalls { get; init; }

    /// <summary>The time since the solve began.</summary>
    public TimeSpan Elapsed { get; init; }

    /// <summary>f at the point.</summary>
    public double Value { get; init; }

    /// <summary>The gap at the point.</summary>
    public double Gap { get; init; }

    /// <summary>The coordinate of the oracle's atom at the point, if that was one-hot.</summary>
    public int? Axis { get; init; }
}
