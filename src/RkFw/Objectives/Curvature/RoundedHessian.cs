namespace RkFw;

/// <summary>
/// The Hessian of least squares on a dense matrix, through a rounded copy. Its products are good to four or five digits, and the steps
/// that follow, from true gradients, mend what that leaves.
/// </summary>
internal static class RoundedHessian
{
    /// <summary>A smaller matrix is in the cache anyway, and a larger one's copy would be missed: it takes 280 MB.</summary>
    private const long FewestEntries = 1 << 18,
        MostEntries = 1 << 27;

    /// <summary>With fewer columns the whole Hessian is cheap to form.</summary>
    private const int FewestColumns = 48;

    /// <summary>A model with rows of weight 0 is most often one fold of several, which must not each copy the matrix.</summary>
    public static bool Suits(LinearModel model) =>
        model is { Loss.IsQuadratic: true, Rows.Sums.Ranks: 1, Entries: >= FewestEntries and <= MostEntries }
        && model.Features is { UsesEveryColumn: true, Matrix: DenseMatrix { Columns: >= FewestColumns } }
        && model.Rows.Count == model.Rows.Weights.Length;

    /// <summary>The B whose BᵀB is the Hessian without the ridge. Centred columns have the intercept taken out.</summary>
    public static RoundedColumns Factor(LinearModel model)
    {
        var features = model.Features;
        var columns = new ScaledColumn[features.Count];
        for (int j = 0; j < columns.Length; j++)
            columns[j] = new(j, features.Scale(j), features.Matrix.Column(j)!.Value, Centre: features.CentreOf(j));

        return new(columns, Array.ConvertAll(model.Rows.Weights, Math.Sqrt));
    }
}
