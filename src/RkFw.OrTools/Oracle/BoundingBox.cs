using static Google.OrTools.LinearSolver.Solver;

namespace RkFw;

/// <summary>What only a linear programme can tell of the constraints, with integers relaxed: whether they are empty, and whether bounded.</summary>
internal static class BoundingBox
{
    /// <summary>These programmes run outside any solve, so they have a limit of their own.</summary>
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(1);

    /// <summary>A vertex of the constraints.</summary>
    public static double[] FindPoint(Constraints constraints, Bounds implied, CancellationToken cancellation)
    {
        using var programme = new Programme(constraints, isInteger: false, implied);
        var deadline = Deadline.FromNow(Limit, cancellation);
        double[] point = new double[implied.Dimension];
        var status = programme.Solve(point, deadline);
        if (status == ResultStatus.OPTIMAL)
        {
            programme.ReadPoint(point);
            return point;
        }

        // A set as thin as rounding can defeat the first programme. So it is empty only if the point that breaks its rows least does break them.
        int[]? conflict = programme.FindConflict(deadline);
        if (conflict is not null)
            programme.ReadPoint(point);
        if (conflict is not null && constraints.Hold(point))
            return point;

        throw status == ResultStatus.INFEASIBLE
            ? new ArgumentException($"The polytope is empty: {DescribeConflict(constraints, conflict ?? [])}.")
            : new InvalidOperationException(
                $"No point of the polytope was found, nor proof that it has none: its solver ended as {status}."
            );
    }

    /// <summary>
    /// A finite box round the constraints; null if they are unbounded, or the solver could not show that they are not. One programme
    /// gives each free variable a lower bound, and one more gives all that are open on a side the other bound.
    /// </summary>
    public static Bounds? Close(Constraints constraints, Bounds implied)
    {
        double[] lower = [.. implied.Lower],
            upper = [.. implied.Upper],
            far = new double[lower.Length];
        int[] open = [.. Enumerable.Range(0, lower.Length).Where(j => double.IsInfinity(lower[j]) || double.IsInfinity(upper[j]))];
        if (open.Length == 0)
            return implied;

        using var programme = new Programme(constraints, isInteger: false, implied);
        var deadline = Deadline.FromNow(Limit, CancellationToken.None);
        bool TryMinimize(Func<int, double> cost)
        {
            bool isSolved = programme.Solve([.. Enumerable.Range(0, far.Length).Select(cost)], deadline) == ResultStatus.OPTIMAL;
            if (isSolved)
                programme.ReadPoint(far);
            return isSolved;
        }

        foreach (int free in open.Where(j => double.IsInfinity(lower[j]) && double.IsInfinity(upper[j])))
        {
            if (!TryMinimize(j => j == free ? 1 : 0))
                return null;
            lower[free] = far[free] - ImpliedBounds.Safety * Vectors.LargestMagnitude(far);
        }

        if (!TryMinimize(j => (double.IsInfinity(lower[j]) ? 1 : 0) - (double.IsInfinity(upper[j]) ? 1 : 0)))
            return null;

        double reach = open.Sum(j => double.IsFinite(lower[j]) ? far[j] - lower[j] : upper[j] - far[j]);
        reach += ImpliedBounds.Safety * (reach + Vectors.LargestMagnitude(far));
        foreach (int j in open)
            (lower[j], upper[j]) = double.IsFinite(lower[j]) ? (lower[j], lower[j] + reach) : (upper[j] - reach, upper[j]);
        return new(lower, upper);
    }

    private static string DescribeConflict(Constraints constraints, int[] rows)
    {
        const int MostNamed = 8;
        string names = string.Join(", ", rows.Take(MostNamed).Select(i => constraints.Rows[i].Name));
        return rows.Length switch
        {
            0 => "no point meets all the constraints",
            1 => $"row {names} cannot hold within the variables' bounds",
            _ =>
                $"rows {names}{(rows.Length > MostNamed ? $" and {rows.Length - MostNamed} more" : "")} cannot hold together within the variables' bounds",
        };
    }
}
