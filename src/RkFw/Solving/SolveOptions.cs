namespace RkFw;

/// <summary>How to run a solve. A value out of range throws <see cref="ArgumentOutOfRangeException"/> when it is set.</summary>
public sealed record SolveOptions
{
    /// <summary>A solve converges when Gap ≤ AbsoluteTolerance + Tolerance × max(|f(x₀)|, |f(x)|). The default is 1e-6.</summary>
    public double Tolerance
    {
        get;
        init => field = Require.NonNegative(value, nameof(Tolerance));
    } = 1e-6;

    /// <summary>See <see cref="Tolerance"/>. The default is 0.</summary>
    public double AbsoluteTolerance
    {
        get;
        init => field = Require.NonNegative(value, nameof(AbsoluteTolerance));
    }

    /// <summary>The most steps to take. The default is 10,000; with 0 the start is only measured.</summary>
    public int MaxIterations
    {
        get;
        init => field = Require.AtLeast(value, 0, nameof(MaxIterations));
    } = 10_000;

    /// <summary>How long to run; it is checked between steps. Unlimited by default.</summary>
    public TimeSpan? TimeLimit
    {
        get;
        init =>
            field =
                value < TimeSpan.Zero ? throw new ArgumentOutOfRangeException(nameof(TimeLimit), "TimeLimit must not be negative.") : value;
    }

    /// <summary>The most threads to use; by default one a core, up to 16. The answer's bits do not depend on it.</summary>
    public int? MaxThreads
    {
        get;
        init => field = value is { } threads ? Require.AtLeast(threads, 1, nameof(MaxThreads)) : null;
    }

    /// <summary>x₀, which must lie in the region. By default the origin of a ball, or else a point that the region picks.</summary>
    public double[]? Start { get; init; }

    /// <summary>
    /// An earlier solution to start from, in place of <see cref="Start"/>. Its atoms or factors are reused where they apply.
    /// </summary>
    public Solution? WarmStart { get; init; }

    /// <summary>How far each step goes. By default the schedule, and line search for the active-set methods.</summary>
    public StepRule? StepRule { get; init; }

    /// <summary>The c of the schedule γ(k) = c/(c + k). By default 2, or what a scheme is certified for.</summary>
    public double? StepConstant
    {
        get;
        init => field = value is { } c ? Require.Positive(c, nameof(StepConstant)) : null;
    }

    /// <summary>The first k. By default 1, or where a scheme becomes feasible; 0 gives the textbook 2/(k + 2).</summary>
    public int? FirstIndex
    {
        get;
        init => field = value is { } k ? Require.AtLeast(k, 0, nameof(FirstIndex)) : null;
    }

    /// <summary>
    /// Δ, 1 by default. A step advances k by Δ and is scaled by Δ, so a small one integrates the method's flow:
    /// FWFlow for <see cref="Vanilla"/> and any <see cref="Multistep"/> scheme, AvgFWFlow for <see cref="Averaged"/>.
    /// </summary>
    public double TimeStep
    {
        get;
        init => field = Require.Positive(value, nameof(TimeStep));
    } = 1;

    /// <summary>Called at the start and after each step. Return false to stop.</summary>
    public Func<Progress, bool>? Callback { get; init; }

    /// <summary>Whether to fill <see cref="Solution.Trace"/>.</summary>
    public bool RecordTrace { get; init; }
}
