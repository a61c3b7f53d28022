namespace RkFw;

/// <summary>What a solve returns. The value and the gap are computed from <see cref="X"/> itself, not read from a running cache.</summary>
public sealed class Solution
{
    private (Atom Atom, double Weight)[]? _atoms;

    internal Solution() { }

    /// <summary>The point reached.</summary>
    public double[] X { get; internal init; } = [];

    /// <summary>f(X).</summary>
    public double Value { get; internal init; }

    /// <summary>The certificate: Value is at most this much above the least value in the region, up to rounding.</summary>
    public double Gap { get; internal init; }

    /// <summary>Why the solve ended.</summary>
    public Status Status { get; private set; }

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
        _atoms ??= Decomposition?.Whole.Value is { } mixture ? [.. mixture.Atoms.Zip(mixture.Weights)] : [];

    /// <summary>The whole matrix of a <see cref="MatrixCompletion"/>; otherwise null.</summary>
    public LowRankMatrix? Factors { get; internal init; }

    /// <summary>The region that the atoms belong to.</summary>
    internal IRegion? Region { get; init; }

    /// <summary>|f(x₀)|.</summary>
    internal double StartSize { get; init; }

    internal Decomposition? Decomposition { get; init; }

    internal Solution Ended(Status status, int iterations, long gradientCalls, IReadOnlyList<TracePoint> trace)
    {
        Status = status;
        Iterations = iterations;
        GradientCalls = gradientCalls;
        Trace = trace;
        return this;
    }
}
