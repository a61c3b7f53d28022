namespace RkFw;

/// <summary>
/// On a tall table most radii are plainly too small, and cost each fold a solve. One rough path on all rows shows which: where a larger
/// radius gains far more than all the weights could gain from noise, the held-out loss falls too.
/// </summary>
internal sealed class RadiusScout(LinearModel model, Func<double, IRegion> region, SolveOptions options, CancellationToken cancellation)
{
    /// <summary>With fewer rows a fit is quick anyway, and with fewer for each weight no gain is plain.</summary>
    private const int FewestRows = 100_000,
        RowsAWeight = 100;

    /// <summary>It solves at one in so many radii of the grid, which about doubles them.</summary>
    private const int Stride = 3;

    /// <summary>
    /// A plain gain, as a share of the first loss. Each weight fits about a row's share of noise, and the folds' standard error is about
    /// one over the root of the rows.
    /// </summary>
    private readonly double _plain = 10.0 * model.Dimension / model.Rows.Count + 2 / Math.Sqrt(model.Rows.Count);

    /// <summary>A gain is measured against the loss, so that must hold no arbitrary constant.</summary>
    public static bool Suits(LinearModel model) =>
        model.Loss.IsNonNegative && model.Rows.Count >= Math.Max(FewestRows, (long)RowsAWeight * model.Dimension);

    /// <summary>The place of the last radius from which a stride made a plain gain.</summary>
    public int CountTooSmall(double[] radii)
    {
        using var path = new WarmPath(model, options with { Tolerance = _plain / 4 }, cancellation);
        double before = path.Next(radii[0], region(radii[0])).Run.Value,
            plainGain = _plain * before,
            lastGain = 0;
        int tooSmall = 0;
        for (int i = Stride; i < radii.Length; i += Stride)
        {
            var solver = path.Next(radii[i], region(radii[i]));
            double gain = before - solver.Run.Value;
            bool isPlain = gain > plainGain;
            if (isPlain)
                tooSmall = i - Stride;

            // The first strides gain little because they are short, and each gains more than the last.
            if ((!isPlain && gain <= lastGain) || solver.WasStopped || path.IsInterior)
                break;
            (before, lastGain) = (solver.Run.Value, gain);
        }

        return tooSmall;
    }
}
