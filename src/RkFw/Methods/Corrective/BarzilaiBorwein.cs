namespace RkFw;

/// <summary>Barzilai and Borwein's step length: the inverse of the curvature along the last move.</summary>
internal static class BarzilaiBorwein
{
    /// <param name="squaredMove">The move's squared length, in the metric of the steps.</param>
    /// <param name="rise">The change of the gradient over the move, times the move.</param>
    /// <param name="most">A cap, since a flat move says nothing of how far the next may go.</param>
    public static double Length(double squaredMove, double rise, double most) => rise > 0 ? Math.Min(squaredMove / rise, most) : most;
}
