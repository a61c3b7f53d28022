namespace RkFw;

/// <summary>
/// The weighted sums of products of a least-squares model's columns and its target over some rows, which is all that the loss
/// takes from them. Both are taken from their means over all rows, if there is an intercept.
/// </summary>
internal sealed class RowMoments : IDisposable
{
    private readonly LinearModel _model;

    private RowMoments(LinearModel model)
    {
        _model = model;
        Products.Resize(model.Dimension + 2);
    }

    /// <summary>Of the columns, then the target, then a column of ones.</summary>
    public SymmetricMatrix Products { get; } = new();

    public int Target => _model.Dimension;

    public int Ones => _model.Dimension + 1;

    /// <summary>Takes one pass over the rows given, or over all for null.</summary>
    public static RowMoments Of(LinearModel model, int[]? rows)
    {
        var moments = new RowMoments(model);
        var (matrix, weights) = (model.Features.Matrix, model.Rows.Weights);
        bool centres = model.Features.HasIntercept;
        double[] target = [.. model.Loss.Targets];
        Vectors.AddScaled(target, -1, model.Offsets);

        var images = new Image[model.Dimension + 2];
        for (int j = 0; j < model.Dimension; j++)
            images[j] = new(j, 1, matrix.Column(j)!.Value, Centre: centres ? model.Features.Moments!.Means[j] : 0);
        images[^2] = new(moments.Target, 1, new(target, 0), Centre: centres ? model.Rows.Mean(target) : 0);
        images[^1] = new(moments.Ones, 1, new(Vectors.Filled(matrix.Rows, 1), 0));
        DenseGram.Add(images, images, rows is null ? weights : Array.ConvertAll(rows, i => weights[i]), rows, moments.Products);
        model.Rows.Sums.Sum(moments.Products.RowsFrom(0));
        return moments;
    }

    public static RowMoments Sum(LinearModel model, IEnumerable<RowMoments> parts)
    {
        var sum = new RowMoments(model);
        foreach (var part in parts)
            Vectors.AddScaled(sum.Products.RowsFrom(0), 1, part.Products.RowsFrom(0));
        return sum;
    }

    /// <summary>The mean loss on these rows of a combination of the columns, the target and the ones.</summary>
    public double MeanLoss(double[] residual)
    {
        double sum = 0;
        for (int i = 0; i < residual.Length; i++)
        {
            if (residual[i] != 0)
                sum += residual[i] * (Vectors.Dot(Products.Row(i), residual) - 0.5 * Products[i, i] * residual[i]);
        }

        return Math.Max(0, sum) / Products[Ones, Ones];
    }

    public void Dispose() => Products.Dispose();
}
