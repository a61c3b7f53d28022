using System.Numerics.Tensors;

namespace RkFw;

/// <summary>The hull of a linear model. With the atoms' images B = AS at hand, nothing here passes over A.</summary>
internal sealed class LinearHull(Run run, ActiveSet set, LinearIterate x) : Hull(run, set)
{
    private readonly IImages _images =
        x.Model.Features.Matrix is SparseMatrix { IsMostlyZero: true } sparse && run.Region.Axes is not null
            ? new SparseImages(x.Model.Features, sparse)
            : new PackedImages(x.Model.Features);

    private double[] _coupling = [];

    public override bool HasDiagonal => true;

    public override void Extend()
    {
        while (_images.Count < Set.Count)
            _images.Append(Set.Atoms[_images.Count]);
    }

    public override void Retain(ReadOnlySpan<int> kept)
    {
        base.Retain(kept);
        _images.Retain(kept);
    }

    public override double Evaluate(ReadOnlySpan<double> weights, Span<double> slopes)
    {
        _images.Combine(weights, x.Cache);
        x.EvaluateLoss();
        _images.Dots(x.Slopes, slopes);
        return x.Value;
    }

    /// <summary>A row with no curvature now can gain it within a step, so each is given a share of the mean.</summary>
    public override void Diagonal(Span<double> diagonal)
    {
        using var curvatures = new Scratch(x.Curvatures.Length);
        double mean = TensorPrimitives.Sum<double>(x.Curvatures) / TensorPrimitives.Sum<double>(x.Model.RowWeights);
        x.Curvatures.CopyTo(curvatures.Span);
        Vectors.AddScaled(curvatures.Span, IsQuadratic ? 0 : 0.2 * mean, x.Model.RowWeights);
        _images.Squares(curvatures.Span, diagonal);
    }

    public override double NewtonCost()
    {
        double all = Set.Count,
            known = KnownRows;
        double factoring = (all * all * all - known * known * known) / 40 + 4 * all * all;
        return (_images.GramTime * (1 - known * known / (all * all)) + factoring)
            / (2 * _images.PassTime + 2.0 * x.Cache.Length + 20 * all + 500);
    }

    public override void Dispose()
    {
        base.Dispose();
        _images.Dispose();
    }

    /// <summary>BᵀDB, less the part that the intercept absorbs.</summary>
    protected override void AddRows(SymmetricMatrix hessian, int first)
    {
        _images.AddGram(x.Curvatures, hessian, first);
        if (x.Model.InterceptRange is null || TensorPrimitives.Sum<double>(x.Curvatures) is not (> 0 and var total))
            return;

        var coupling = Vectors.Reserve(ref _coupling, hessian.Size);
        _images.Dots(x.Curvatures, coupling);
        for (int i = first; i < hessian.Size; i++)
        {
            // Where the two nearly cancel, the diagonal gets the rounding back, so that the matrix stays positive.
            double rounding = 1e-14 * hessian[i, i];
            Vectors.AddScaled(hessian.Row(i), -coupling[i] / total, coupling[..(i + 1)]);
            hessian.Row(i)[i] = Math.Max(0, hessian[i, i]) + rounding;
        }
    }
}
