namespace RkFw;

/// <summary>How to run a solve. A value out of range throws <see cref="ArgumentOutOfRangeException"/> when it is set.</summary>
public sealed record SolveOptions
{
    /// <summary>The default method has converged when Gap ≤ AbsoluteTolerance + Tolerance × |f(x)|. The default is 1e-6.</summary>
    /// <remarks>
    /// It has also converged when the gap is all rounding, or when a loss that cannot be negative is below Tolerance times that of the
    /// model with no features. For the other methods, the larger of |f(x₀)| and |f(x)| takes the place of |f(x)|.
    /// </remarks>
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

    /// <summary>
    /// Whether a start that lies outside the region is refused; true by default. For your own region the check takes up to 32
    /// oracle calls, with gradients of either sign.
    /// </summary>
    public bool CheckStart { get; init; } = true;

    /// <summary>
    /// For an expensive oracle: lets <see cref="Away"/>, <see cref="Pairwise"/> and <see cref="Blended"/> move weight among the atoms that
    /// they know while that gains enough, and only then call the oracle. A step is then all that lies between two calls.
    /// </summary>
    public bool Lazy { get; init; }

    /// <summary>
    /// Says that f need not be convex. The region must be compact, every method then searches its steps so that the value never rises, and the
    /// solve ends as <see cref="Status.Stationary"/> in place of <see cref="Status.Converged"/>. <see cref="GromovWasserstein"/> implies it.
    /// </summary>
    public bool NonConvex { get; init; }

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

    /// <summary>No step is begun that would go beyond so many gradients, if it costs what the last did.</summary>
    internal long MaxGradientCalls { get; init; } = long.MaxValue;

    /// <summary>Cuts a step short, for a <see cref="Callback"/> that then stops the solve.</summary>
    internal CancellationToken Interrupt { get; init; }

    /// <summary>A path's answer at a smaller radius than its <see cref="WarmStart"/>.</summary>
    internal Solution? Earlier { get; init; }

    internal StepOptions StepOptions => new(StepRule, StepConstant, FirstIndex, TimeStep, Lazy, NonConvex);

    internal Method DefaultMethod => Plan.MethodFor(StepOptions);

    /// <summary>Whether so many solves under these options replace the model's rows by so many Gram matrices.</summary>
    internal bool TakesMoments(LinearModel model, int solves, int matrices) =>
        DefaultMethod is Corrective && GramModel.Suits(model) && Plan.TakesMoments(TableSize.Of(model), solves, matrices);
}
