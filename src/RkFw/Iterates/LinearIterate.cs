using System.Numerics.Tensors;

namespace RkFw;

/// <summary>Caches the scores Ax of a linear model: a gradient costs one pass over A, and a line search none.</summary>
internal sealed class LinearIterate(LinearModel model) : Iterate(model.Dimension, model.Rows)
{
    private double _value,
        _intercept;
    private LinearIterate? _trial;

    public LinearModel Model => model;

    /// <summary>The loss's derivative in each score.</summary>
    public double[] Slopes { get; } = new double[model.Rows];

    /// <summary>The loss's second derivative in each score.</summary>
    public double[] Curvatures { get; } = new double[model.Rows];

    public override double[] Gradient => field ??= new double[model.Dimension];

    public override double Value => _value;

    public override bool IsQuadratic => model.Loss.IsQuadratic;

    public override Iterate Sibling() => new LinearIterate(model);

    public override void Evaluate()
    {
        EvaluateLoss();
        model.Features.MultiplyTransposed(Slopes, Gradient);
    }

    /// <summary>All of <see cref="Evaluate"/> that needs no pass over A.</summary>
    public void EvaluateLoss() =>
        _value = model.Loss.Fit(Cache, model.RowWeights, model.InterceptRange, ref _intercept, Slopes, Curvatures);

    public override double SlopeChange(Iterate target, double t)
    {
        _trial ??= new(model);
        _trial._intercept = _intercept;
        TensorPrimitives.Lerp<double>(Cache, target.Cache, t, _trial.Cache);
        _trial.EvaluateLoss();
        return Vectors.DotOfDifferences(_trial.Slopes, Slopes, target.Cache, Cache);
    }

    protected override void Recompute() => model.Features.Multiply(X, Cache, scratch: Gradient);

    protected override void AddImage(Atom atom, double weight) => model.Features.AddImage(atom, weight, Cache);
}
