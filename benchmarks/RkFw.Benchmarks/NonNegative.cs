namespace RkFw.Benchmarks;

/// <summary>RkFw's side of the comparison on non-negative least squares. Times are for one target, and include setting its objective up.</summary>
internal static class NonNegative
{
    public static object Solve(Matrix matrix, double[] allTargets)
    {
        double[][] targets = [.. allTargets.Chunk(matrix.Rows)];
        var box = Box.NonNegative(matrix.Columns);
        IReadOnlyList<Solution> single = [],
            many = [];
        double one = Clock.Median(() => single = Array.ConvertAll(targets, y => FrankWolfe.Minimize(new LeastSquares(matrix, y), box))),
            together = Clock.Median(() => many = FrankWolfe.MinimizeEach(matrix, targets, box));
        return new
        {
            single = one / targets.Length,
            many = together / targets.Length,
            values = single.Concat(many).Select(solution => solution.Status == Status.Converged ? solution.Value : -1),
        };
    }
}
