namespace RkFw;

/// <summary>A region of linear constraints. Its factorisations are in another package, so it supplies them.</summary>
internal interface IConstrainedRegion
{
    bool HasIntegers { get; }

    /// <summary>Whether its constraints imply finite bounds on every variable.</summary>
    bool IsBoxed { get; }

    /// <summary>Whether a quadratic with this Hessian is convex on it; null if the test would cost too much.</summary>
    bool? IsConvex(Matrix hessian);

    /// <summary>A point for the correction on faces to start from, which costs the run no linear programme.</summary>
    double[] StartOfFaces(Run run);

    ICorrection NewFaceCorrection(Run run);
}
