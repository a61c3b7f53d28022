namespace RkFw;

/// <summary>
/// The weighted sums of products of a least-squares model's columns and its target over some rows, which is all that the loss
/// takes from them. With an intercept, the target and dense columns are taken from their means over all rows.
/// </summary>
internal sealed class RowMoments : IDisposable
{
    private readonly LinearModel _model;
    private double _targetCentre;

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
        double[] shifted = model.Offsets is null ? model.Loss.Targets : [.. model.Loss.Targets];
        Vectors.AddScaled(shifted, -1, model.Offsets);
        moments._targetCentre = model.Features.HasIntercept ? model.Rows.Mean(shifted) : 0;
        var last = new ScaledColumn(moments.Target, 1, new(shifted, 0), Centre: moments._targetCentre);
        if (model.Features.Matrix is SparseMatrix sparse)
            moments.AddSparse(sparse, last, rows);
        else
            moments.AddDense(last, rows);
        model.Rows.Sums.Sum(moments.Products.RowsFrom(0));
        return moments;
    }

    /// <summary>What was taken from each column and from the target, beyond what these features take from a column themselves.</summary>
    public double[] Centres(Features features)
    {
        double[] centres = new double[Ones];
        if (!features.HasIntercept)
            return centres;

        for (int j = 0; j < Target; j++)
        {
            double taken = _model.Features.Matrix is SparseMatrix ? 0 : _model.Features.Moments!.Means[j];
            centres[j] = taken - (features.CopyOf(j) is null ? 0 : features.Moments!.Means[j]);
        }

        centres[Target] = _targetCentre;
        return centres;
    }

    public static RowMoments Sum(LinearModel model, IEnumerable<RowMoments> parts)
    {
        var sum = new RowMoments(model);
        foreach (var part in parts)
        {
            Vectors.AddScaled(sum.Products.RowsFrom(0), 1, part.Products.RowsFrom(0));
            sum._targetCentre = part._targetCentre;
        }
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

    private void AddDense(ScaledColumn target, int[]? rows)
    {
        var (features, weights) = (_model.Features, _model.Rows.Weights);
        var images = new ScaledColumn[_model.Dimension + 2];
        for (int j = 0; j < _model.Dimension; j++)
            images[j] = new(j, 1, features.Matrix.Column(j)!.Value, Centre: features.CentreOf(j));
        images[Target] = target;
        images[Ones] = new(Ones, 1, new(Vectors.Filled(weights.Length, 1), 0));
        DenseGram.Add(images, images, rows is null ? weights : Array.ConvertAll(rows, i => weights[i]), rows, Products);
    }

    private void AddSparse(SparseMatrix matrix, ScaledColumn target, int[]? rows)
    {
        using Scratch weights = new(matrix.Rows),
            centred = new(matrix.Rows),
            weighted = new(matrix.Rows);
        weights.Span.Clear();
        foreach (int i in rows ?? Enumerable.Range(0, matrix.Rows))
            weights.Span[i] = _model.Rows.Weights[i];
        target.Line.Read(0, target.Centre, centred.Span);
        Vectors.Multiply(centred.Span, weights.Span, weighted.Span);

        var columns = new SparseColumns(matrix);
        for (int j = 0; j < matrix.Columns; j++)
            columns.Append(new(j, 1, default, j));
        columns.AddGram(columns, weights.Span, Products, first: 0);
        columns.AddDots(weighted.Span, Products.Row(Target));
        columns.AddDots(weights.Span, Products.Row(Ones));
        Products.Row(Target)[Target] = Vectors.Dot(weighted.Span, centred.Span);
        Products.Row(Ones)[Target] = Vectors.Sum(weighted.Span);
        Products.Row(Ones)[Ones] = Vectors.Sum(weights.Span);
    }
}
