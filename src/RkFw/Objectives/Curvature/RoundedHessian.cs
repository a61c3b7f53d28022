namespace RkFw;

/// <summary>
/// The Hessian of least squares on a dense matrix, through a copy in single precision. Its products are good to about seven
/// digits, and the steps that follow, from true gradients, mend what that leaves.
/// </summary>
internal sealed class RoundedHessian : IDisposable
{
    /// <summary>A smaller matrix is in the cache anyway, and a larger one's copy would be missed: it takes 512 MB.</summary>
    private const long FewestEntries = 1 << 18,
        MostEntries = 1 << 27;

    /// <summary>Shorter rows are mostly padding, and their whole Hessian is cheap to form.</summary>
    private const int FewestColumns = 48;

    /// <summary>A well-conditioned solve is over within this many products. One that goes on has flat directions, which need precise sums.</summary>
    private const int RoughProducts = 80;

    private readonly double[] _norms,
        _scaled;
    private readonly RoundedRows _rows;
    private int _products;

    /// <param name="model">A model that <see cref="Suits"/>.</param>
    /// <param name="diagonal">Its Hessian's diagonal, with the ridge.</param>
    public RoundedHessian(LinearModel model, double[] diagonal)
    {
        var features = model.Features;
        _norms = Array.ConvertAll(diagonal, Math.Sqrt);
        _scaled = new double[diagonal.Length];

        // Centred columns have the intercept taken out, and columns of length 1 cannot leave the range of floats.
        var columns = new ScaledColumn[diagonal.Length];
        for (int j = 0; j < columns.Length; j++)
        {
            double factor = _norms[j] > 0 ? features.Scale(j) / _norms[j] : 0;
            columns[j] = new(j, factor, features.Matrix.Column(j)!.Value, Centre: features.HasIntercept ? features.Moments!.Means[j] : 0);
        }

        _rows = new(columns, Array.ConvertAll(model.Rows.Weights, Math.Sqrt));
    }

    /// <summary>A model with rows of weight 0 is most often one fold of several, which must not each copy the matrix.</summary>
    public static bool Suits(LinearModel model) =>
        model is { Loss.IsQuadratic: true, Rows.Sums.Ranks: 1, Entries: >= FewestEntries and <= MostEntries }
        && model.Features is { UsesEveryColumn: true, Matrix: DenseMatrix { Columns: >= FewestColumns } }
        && model.Rows.Count == model.Rows.Weights.Length;

    /// <summary>Hv, without the ridge.</summary>
    public void Multiply(ReadOnlySpan<double> v, Span<double> result)
    {
        Vectors.Multiply(v, _norms, _scaled);
        _rows.GramProduct(_scaled, result, isRough: ++_products <= RoughProducts);
        Vectors.Multiply(result, _norms, result);
    }

    public void Dispose() => _rows.Dispose();
}
