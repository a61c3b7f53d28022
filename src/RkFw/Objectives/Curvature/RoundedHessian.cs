namespace RkFw;

/// <summary>
/// The Hessian of a linear model on a dense matrix, through a rounded copy. Its products are good to four or five digits, and the steps
/// that follow, from true gradients, mend what that leaves. Solves are 1.2 to 4.6 times as fast for it.
/// </summary>
internal static class RoundedHessian
{
    /// <summary>A smaller matrix is in the cache anyway, and a larger one's copy would be missed: it takes 280 MB.</summary>
    private const long FewestEntries = 1 << 18,
        MostEntries = 1 << 27;

    /// <summary>With fewer columns the whole Hessian is cheap to form.</summary>
    private const int FewestColumns = 48;

    /// <summary>
    /// The B whose BᵀB is the Hessian without the ridge, where the rows have these curvatures; null if the model does not suit, or has
    /// no curvature left. Centred columns have the intercept taken out.
    /// </summary>
    public static RoundedColumns? Factor(LinearModel model, double[] curvatures)
    {
        if (!Suits(model))
            return null;

        double[] roots = Array.ConvertAll(curvatures, Math.Sqrt);
        if (!double.IsNormal(Vectors.Dot(roots, roots)))
            return null;

        var features = model.Features;
        double[] centres = Centres(model, curvatures);
        var columns = new ScaledColumn[features.Count];
        for (int j = 0; j < columns.Length; j++)
            columns[j] = new(j, features.Scale(j), features.Matrix.Column(j)!.Value, Centre: centres[j]);

        return new(columns, roots);
    }

    /// <summary>A model with rows of weight 0 is most often one fold of several, which must not each copy the matrix.</summary>
    private static bool Suits(LinearModel model) =>
        model is { Rows.Sums.Ranks: 1, Entries: >= FewestEntries and <= MostEntries }
        && model.Features is { Outputs: 1, UsesEveryColumn: true, Matrix: DenseMatrix { Columns: >= FewestColumns } }
        && model.Rows.Count == model.Rows.Weights.Length;

    /// <summary>What an intercept takes out of each column: its mean under the curvatures, which for least squares are the rows' weights.</summary>
    private static double[] Centres(LinearModel model, double[] curvatures)
    {
        var features = model.Features;
        if (model.Loss.IsQuadratic || !features.HasIntercept)
            return [.. Enumerable.Range(0, features.Count).Select(features.CentreOf)];

        double[] centres = new double[features.Count];
        double total = Vectors.Sum(curvatures);
        features.Matrix.MultiplyTransposed(Array.ConvertAll(curvatures, curvature => curvature / total), centres);
        return centres;
    }
}
