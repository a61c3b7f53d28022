namespace RkFw;

/// <summary>Tests a quadratic for convexity on a polytope, by whether its Hessian has a Cholesky factor.</summary>
internal static class Convexity
{
    /// <summary>
    /// The share of itself that is added to each diagonal entry. Scaled to a unit diagonal, a matrix passes if no eigenvalue is below
    /// −2e-5, as when a singular one of some hundred rows is printed to six decimals, and fails if one is below −4e-5.
    /// </summary>
    private const double Tolerance = 4e-5;

    /// <summary>What a diagonal entry of 0 gets instead, as a share of the largest entry.</summary>
    private const double Rounding = 1e-15;

    /// <summary>The equations count this many times as much as the largest entry, and bring as much more rounding.</summary>
    private const double EquationWeight = 1e6;

    /// <summary>Some minutes, or a dense matrix of 18,000 rows.</summary>
    private const double MostWork = 1e12;

    /// <summary>Null if the factor would take too long. Curvature along a fixed variable, or across an equation, does no harm.</summary>
    public static bool? Holds(Constraints constraints, SparseSymmetric hessian)
    {
        if (!hessian.Values.AsSpan().ContainsAnyExcept(0.0))
            return true;
        var system = new KktSystem(hessian, MinimumDegree.Order(hessian), MostWork);
        if (!system.IsAffordable)
            return null;

        bool[] canMove = Array.ConvertAll(constraints.Columns, column => column.Lower < column.Upper);
        double least = Rounding * Vectors.LargestMagnitude(hessian.Values);
        return system.Factor(canMove, Shifts(hessian, hessian.Size, least)) == 0 || HoldsAlongEquations(constraints, hessian, canMove);
    }

    private static double[] Shifts(SparseSymmetric matrix, int variables, double least) =>
        [.. Enumerable.Range(0, variables).Select(j => Tolerance * Math.Abs(matrix.Diagonal(j)) + least)];

    /// <summary>Eliminating the equations E first leaves Q plus a large multiple of EᵀE, which is positive if Q is so along them.</summary>
    private static bool HoldsAlongEquations(Constraints constraints, SparseSymmetric hessian, bool[] canMove)
    {
        bool[] isEquation = Array.ConvertAll(constraints.Rows, row => row.Lower == row.Upper);
        if (!isEquation.Contains(true))
            return false;

        int n = hessian.Size;
        var matrix = new ScaledQp(constraints, hessian, new double[n]).Matrix;
        double largest = Vectors.LargestMagnitude(matrix.Values.AsSpan(0, matrix.Starts[n]));
        double[] shifts =
        [
            .. Shifts(matrix, n, least: Rounding * EquationWeight * largest),
            .. Vectors.Filled(isEquation.Length, -1 / (EquationWeight * largest)),
        ];
        var system = new KktSystem(matrix, [.. Enumerable.Range(n, isEquation.Length), .. Enumerable.Range(0, n)], MostWork);
        return system.IsAffordable && system.Factor([.. canMove, .. isEquation], shifts) == 0;
    }
}
