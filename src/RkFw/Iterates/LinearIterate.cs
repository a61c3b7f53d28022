namespace RkFw;

/// <summary>Caches the scores Ax of a linear model: a gradient costs one pass over A, and a line search none.</summary>
internal sealed class LinearIterate(LinearModel model) : Iterate(model.Dimension, model.Scores)
{
    private double _value;
    private bool _isFitted;
    private double[]? _trialScores;
    private RowFit? _trial;
    private Screen? _screen;

    public LinearModel Model => model;

    public RowFit Fit => field ??= RowFit.For(model);

    public override double[] Gradient => field ??= new double[model.Dimension];

    public override double Value => _value;

    public override bool IsQuadratic => model.Loss.IsQuadratic;

    public override Iterate Sibling() => new LinearIterate(model);

    public override Hull NewHull(ActiveSet set) => new LinearHull(this, set);

    public override Curvature NewCurvature() => new LinearCurvature(model, Fit);

    /// <summary>Takes the cache for the scores of x, which a hull has combined, and perhaps fitted too.</summary>
    public void AdoptScores(bool areFitted)
    {
        IsFresh = true;
        _isFitted = areFitted;
    }

    public override void ScreenFor(Axes axes) => _screen = Screen.For(model, axes);

    public override void Sharpen(ReadOnlySpan<Atom> atoms) => _screen?.Sharpen(Fit.Slopes, Gradient, atoms);

    public override void Sharpen() => _screen?.Sharpen(Fit.Slopes, Gradient);

    public override void Dispose()
    {
        base.Dispose();
        _screen?.Dispose();
    }

    public override double SlopeChange(Iterate target, double t)
    {
        _trial ??= RowFit.For(model);
        _trialScores ??= new double[Cache.Length];
        Vectors.Lerp(Cache, target.Cache, t, _trialScores);
        _trial.Fit(_trialScores);
        double ridge = model.Ridge == 0 ? 0 : model.Ridge * t * Vectors.DotOfDifferences(target.X, X, target.X, X);
        return ridge + model.Rows.Sums.Sum(Vectors.DotOfDifferences(_trial.Slopes, Fit.Slopes, target.Cache, Cache));
    }

    protected override void Differentiate()
    {
        if (!_isFitted)
            Fit.Fit(Cache);
        _isFitted = false;
        _value = Fit.Value + model.Penalty(X);
        if (_screen is null)
            model.Differentiate(Fit, X, Gradient);
        else
            _screen.Differentiate(Fit.Slopes, X, Gradient);
    }

    protected override void Recompute()
    {
        _isFitted = false;
        model.Features.Multiply(X, Cache);
    }

    protected override void AddImage(Atom atom, double weight) => model.Features.AddImage(atom, weight, Cache);
}
