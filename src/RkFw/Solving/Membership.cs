namespace RkFw;

/// <summary>Decides whether a point lies in a region, from the oracle alone if need be, by minimising the distance to it.</summary>
internal static class Membership
{
    /// <summary>What the check of a start may cost a user's oracle.</summary>
    private const int FewCalls = 30;

    /// <summary>True if the point is inside, false if it is outside, and null if that was not settled in time.</summary>
    /// <param name="region">The region.</param>
    /// <param name="point">The point.</param>
    /// <param name="deadline">The solve's limits.</param>
    /// <param name="thorough">Whether an expensive oracle may be called hundreds of times.</param>
    public static bool? Contains(Region region, Point point, Deadline deadline, bool thorough)
    {
        if (region.Contains(point) is { } known)
            return known;

        var blocks = region.BlocksOf(point.X.Length);
        if (blocks.Length == 1 || blocks[1].Start == 0)
        {
            return MinimizeDistance(
                region,
                point.X,
                deadline,
                thorough || region.HasCheapOracle ? 100 + 2 * Math.Min(point.X.Length, 200) : FewCalls
            );
        }

        bool? all = true;
        foreach (var block in blocks)
            all &= Contains(block.Region, new(point.X[block.Stretch]), deadline, thorough);
        return all;
    }

    /// <summary>True once a point of the region is that close, and false once a hyperplane separates them.</summary>
    private static bool? MinimizeDistance(Region region, double[] point, Deadline deadline, int calls)
    {
        if (!deadline.AllowsMore())
            return null;

        int n = point.Length;
        int[] counting = [.. Enumerable.Range(0, n + 1)];
        var distance = new LeastSquares(SparseMatrix.FromCompressedColumns(Vectors.Filled(n, 1), counting[..n], counting, n, n), point);
        double? close = null;
        bool? verdict = null;
        var options = new SolveOptions
        {
            Tolerance = 0,
            MaxIterations = calls,
            Callback = progress =>
            {
                double size = Vectors.Dot(point, point) + Vectors.Dot(progress.X, progress.X);
                close ??= Region.Margin * Region.Margin * size;

                // The gradient is the normal of the hyperplane, and 2f − gap its margin times the distance.
                if (progress.Value <= close)
                    verdict = true;
                else if (2 * progress.Value - progress.Gap > 2 * Math.Sqrt(progress.Value * close.Value))
                    verdict = false;
                return verdict is null && !deadline.HasPassed;
            },
        };
        using var solver = new Solver(distance, region, new Corrective(), options, deadline.Cancellation);
        solver.Solve();
        return verdict;
    }
}
