namespace RkFw;

/// <summary>What a solve returns. The value, the gap and the status come from an audit of these very numbers, not from the solver's caches.</summary>
public sealed class Solution
{
    private (Atom Atom, double Weight)[]? _atoms;
    private Coefficients[]? _coefficients;

    internal Solution(Verdict verdict) =>
        (Status, Value, Gap, Reach, Lambda) = (verdict.Status, verdict.Value, verdict.Gap, verdict.Reach, verdict.Multiplier);

    /// <summary>The point reached.</summary>
    public double[] X { get; internal init; } = [];

    /// <summary>f(X), with any penalty.</summary>
    public double Value { get; }

    /// <summary>The certificate: Value is at most this much above the least value in the region within <see cref="Reach"/>, up to rounding.</summary>
    public double Gap { get; }

    /// <summary>
    /// The distance from X within which the gap holds, in the largest entry or in a penalty's norm. It is infinite on a compact set and
    /// wherever a bound on all points is known. Otherwise a point t times as far is at most t gaps lower.
    /// </summary>
    public double Reach { get; }

    /// <summary>For a lasso or a group lasso, the radius of its ball, or under a penalty the norm of X. Null for any other region.</summary>
    public double? Radius { get; internal init; }

    /// <summary>For a lasso or a group lasso, the λ of its penalty, or that whose answer the ball gives. Null for any other region.</summary>
    public double? Lambda { get; internal init; }

    /// <summary>Why the solve ended.</summary>
    public Status Status { get; }

    /// <summary>
    /// What ran, in words for people that may change between versions: the default method's corrections in order, such as "hull, then sparse
    /// Newton", or else the method's name. The default method leaves it empty if it took no step.
    /// </summary>
    public string Route { get; private set; } = "";

    /// <summary>The steps taken.</summary>
    public int Iterations { get; private set; }

    /// <summary>The points at which a whole gradient was taken, the start included.</summary>
    public long GradientCalls { get; private set; }

    /// <summary>The start and every step, if <see cref="SolveOptions.RecordTrace"/> was set; otherwise empty.</summary>
    public IReadOnlyList<TracePoint> Trace { get; private set; } = [];

    /// <summary>
    /// X as a convex combination, from an active-set method; otherwise empty. The origin, or the start, may be among the atoms.
    /// Where the default method worked on coordinates, they are found when first asked for.
    /// </summary>
    public IReadOnlyList<(Atom Atom, double Weight)> Atoms =>
        _atoms ??= Decomposition?.Whole is { } mixture ? [.. mixture.Atoms.Zip(mixture.Weights)] : [];

    /// <summary>
    /// For a <see cref="LinearModel"/>, the model whose loss is <see cref="Value"/>, in the units of its data: one entry, or for
    /// <see cref="Multinomial"/> one a class. For any other objective it is empty.
    /// </summary>
    public IReadOnlyList<Coefficients> Coefficients => _coefficients ??= Fit is var (units, freeTerms) ? units.Convert(X, freeTerms) : [];

    /// <summary>The whole matrix of a <see cref="MatrixCompletion"/>; otherwise null.</summary>
    public LowRankMatrix? Factors { get; internal init; }

    /// <summary>The region that the atoms belong to.</summary>
    internal IRegion? Region { get; init; }

    /// <summary>|f(x₀)|.</summary>
    internal double StartSize { get; init; }

    internal Decomposition? Decomposition { get; init; }

    /// <summary>A linear model's free terms, and the way from them and X to its data's units.</summary>
    internal (DataUnits Units, double[] FreeTerms)? Fit { get; init; }

    internal Solution Ended(int iterations, long gradientCalls, IReadOnlyList<TracePoint> trace, string route)
    {
        Route = route;
        Iterations = iterations;
        GradientCalls = gradientCalls;
        Trace = trace;
        return this;
    }
}
