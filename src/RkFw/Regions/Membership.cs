namespace RkFw;

/// <summary>Decides whether a point lies in a region from the oracle alone, by minimising the distance to it.</summary>
internal static class Membership
{
    /// <summary>
    /// True once a point of the region is that close, false once a hyperplane separates them, null if neither comes in time.
    /// </summary>
    public static bool? Decide(Region region, ReadOnlySpan<double> x)
    {
        int n = x.Length;
        double[] point = x.ToArray(),
            ones = [.. Enumerable.Repeat(1.0, n)];
        int[] counting = [.. Enumerable.Range(0, n + 1)];
        var distance = new LeastSquares(SparseMatrix.FromCompressedColumns(ones, counting[..n], counting, n, n), point);

        double? close = null;
        bool? verdict = null;
        FrankWolfe.Minimize(
            distance,
            region,
            new SolveOptions
            {
                Tolerance = 0,
                MaxIterations = 100 + 2 * Math.Min(n, 200),
                Callback = progress =>
                {
                    double size = Vectors.Dot(point, point) + Vectors.Dot(progress.X, progress.X);
                    close ??= Region.Margin * Region.Margin * size;

                    // The gradient is the normal of the hyperplane, and 2f − gap its margin times the distance.
                    verdict =
                        progress.Value <= close ? true
                        : 2 * progress.Value - progress.Gap > 2 * Math.Sqrt(progress.Value * close.Value) ? false
                        : null;
                    return verdict is null;
                },
            }
        );
        return verdict;
    }
}
