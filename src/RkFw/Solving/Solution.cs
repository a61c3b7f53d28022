namespace RkFw;

/// <summary>What a solve returns. The value and the gap are computed from <see cref="X"/> itself, not read from a running cache.</summary>
public sealed class Solution
{
    internal Solution() { }

    /// <summary>The point reached.</summary>
    public double[] X { get; internal init; } = [];

    /// <summary>f(X).</summary>
    public double Value { get; internal init; }

    /// <summary>The certificate: Value is at most this much above the least value in the region, up to rounding.</summary>
    public double Gap { get; internal init; }

    /// <summary>Why the solve ended.</summary>
    public Status Status { get; internal init; }

    /// <summary>The steps taken.</summary>
    public int Iterations { get; internal init; }

    /// <summary>The points at which a whole gradient was taken, the start included.</summary>
    public long GradientCalls { get; internal init; }

    /// <summary>The start and every step, if <see cref="SolveOptions.RecordTrace"/> was set; otherwise empty.</summary>
    public IReadOnlyList<TracePoint> Trace { get; internal init; } = [];

    /// <summary>
    /// X as a convex combination, from an active-set method; otherwise empty. The origin, or the start, may be among the atoms.
    /// </summary>
    public IReadOnlyList<(Atom Atom, double Weight)> Atoms { get; internal init; } = [];

    /// <summary>The whole matrix of a <see cref="MatrixCompletion"/>; otherwise null.</summary>
    public LowRankMatrix? Factors { get; internal init; }

    /// <summary>The region that the atoms belong to.</summary>
    internal IRegion? Region { get; init; }

    /// <summary>|f(x₀)|.</summary>
    internal double StartSize { get; init; }
}
