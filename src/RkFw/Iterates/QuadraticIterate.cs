using System.Numerics.Tensors;

namespace RkFw;

/// <summary>Caches the gradient of a quadratic, which is affine in x: a step towards a one-hot atom costs O(n).</summary>
internal class QuadraticIterate(IObjective objective, IQuadraticForm form) : Iterate(objective.Dimension, objective.Dimension)
{
    private double _freshValue;

    public override double[] Gradient => Cache;

    public override double Value => ValueGiven(Vectors.Dot(X, Cache));

    public override bool IsQuadratic => true;

    public IQuadraticForm Form => form;

    public override Iterate Sibling() => new QuadraticIterate(objective, form);

    public override Hull NewHull(ActiveSet set) => new QuadraticHull(this, set, form);

    public override Curvature NewCurvature() =>
        form.Hessian is { } hessian ? new MatrixCurvature(hessian) : new LearnedCurvature(objective);

    /// <summary>x ← x + t(vertex − x), given the gradient at the vertex.</summary>
    public void MoveTowards(Atom vertex, double[] gradientAtVertex, double t)
    {
        NoteMove();
        TensorPrimitives.Multiply<double>(X, 1 - t, X);
        vertex.AddTo(X, t);
        Vectors.Lerp(Cache, gradientAtVertex, t, Cache);
    }

    public override void Dispose()
    {
        (form as IDisposable)?.Dispose();
        base.Dispose();
    }

    public override double ValueGiven(double gradientDotX) =>
        IsFresh ? _freshValue : form.Constant + 0.5 * (gradientDotX + Vectors.Dot(X, form.Linear));

    public override double SlopeChange(Iterate target, double t) => t * Vectors.DotOfDifferences(target.Cache, Cache, target.X, X);

    protected override void Differentiate() { }

    protected override void Recompute() => _freshValue = objective.Evaluate(X, Cache);

    protected override void ScaleCache(double keep, Iterate from) => Vectors.Lerp(form.Linear, from.Cache, keep, Cache);

    protected override void AddImage(Atom atom, double weight) => form.AddProduct(atom, weight, Cache);
}
