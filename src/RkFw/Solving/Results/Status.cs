namespace RkFw;

/// <summary>Why a solve ended. Every status comes with the point reached and its gap.</summary>
public enum Status
{
    /// <summary>x is in the region, and the gap meets <see cref="SolveOptions.Tolerance"/> or is all rounding.</summary>
    Converged,

    /// <summary><see cref="SolveOptions.MaxIterations"/> steps were taken.</summary>
    IterationLimit,

    /// <summary><see cref="SolveOptions.TimeLimit"/> passed.</summary>
    TimeLimit,

    /// <summary>No step makes progress, usually because the tolerance is below what doubles can resolve.</summary>
    Stalled,

    /// <summary>The callback returned false.</summary>
    Stopped,

    /// <summary>x is outside the region, or cannot be shown to be inside, as after a scheme that is not feasible.</summary>
    OutsideRegion,

    /// <summary>The solve saw that f is not convex on the region, or that its gradient is wrong, so the gap proves nothing. To seek a stationary point, set <see cref="SolveOptions.NonConvex"/>.</summary>
    NotConvex,

    /// <summary>f falls without end along a ray of the region, as far as doubles can show. The gap is infinite.</summary>
    Unbounded,

    /// <summary>
    /// Under <see cref="SolveOptions.NonConvex"/>, the gap meets the tolerance: no direction within the region descends by more, to first order.
    /// Other points may still be lower.
    /// </summary>
    Stationary,
}
