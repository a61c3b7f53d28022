namespace RkFw;

/// <summary>Caches the scores Ax of a linear model: a gradient costs one pass over A, and a line search none.</summary>
internal sealed class LinearIterate(LinearModel model) : Iterate(model.Dimension, model.Scores)
{
    private double _value;
    private bool _isFitted;
    private double[]? _trialScores;
    private RowFit? _fit,
        _trial;
    private ColumnProducts? _products;
    private Screen? _screen;

    public LinearModel Model => model;

    public RowFit Fit => _fit ??= RowFit.For(model);

    /// <summary>The rows' slopes at the last gradient, with their products with the columns.</summary>
    public ColumnProducts Products => _products ??= new(model);

    public override double[] Gradient => field ??= new double[model.Dimension];

    public override double Value => _value;

    public override bool IsQuadratic => model.Loss.IsQuadratic;

    /// <summary>Where the free terms could not be fitted, the value and the gradient are not those of f.</summary>
    public override bool IsFinite => base.IsFinite && Fit.HasConverged;

    public override Iterate Sibling() => new LinearIterate(model);

    public override Hull NewHull(ActiveSet set) => new LinearHull(this, set);

    public override Curvature NewCurvature() => new LinearCurvature(model, Fit);

    /// <summary>Takes the cache for the scores of x, which a hull has combined, and perhaps fitted too.</summary>
    public void AdoptScores(bool areFitted)
    {
        IsFresh = true;
        _isFitted = areFitted;
    }

    /// <summary>From the next gradient on, lets the entries that cannot change the oracle's atom on these axes be estimates.</summary>
    public void ScreenFor(Axes axes) => _screen = Screen.For(model, axes, Products);

    /// <summary>The same for a single solve, before its first gradient.</summary>
    public void ScreenThroughCopy(Axes axes) => _screen = Screen.ThroughCopy(model, axes, Products);

    /// <summary>Makes every entry of this gradient, and of all later ones, exact.</summary>
    public void StopScreening()
    {
        if (_screen is null)
            return;

        _screen = null;
        Products.DropCopy();
        WriteGradient();
    }

    /// <summary>Replaces those estimates by exact entries, where these atoms use them.</summary>
    public void CompleteGradient(ReadOnlySpan<Atom> atoms)
    {
        if (Products.IsWhole)
            return;

        List<int> entries = [];
        foreach (var atom in atoms)
        {
            if (atom.Axis >= 0 && !Products.Has(atom.Axis))
                entries.Add(atom.Axis);
        }

        Products.Compute([.. entries]);
        foreach (int j in entries)
            Gradient[j] = Products.Values[j] + model.Ridge * X[j];
    }

    /// <summary>Replaces all those estimates.</summary>
    public void CompleteGradient()
    {
        Products.ComputeRest();
        WriteGradient();
    }

    public override void Dispose()
    {
        base.Dispose();
        _fit?.Dispose();
        _trial?.Dispose();
        _products?.Dispose();
    }

    public override double SlopeChange(Iterate target, double t)
    {
        _trial ??= RowFit.For(model);
        _trialScores ??= new double[Cache.Length];
        Vectors.Lerp(Cache, target.Cache, t, _trialScores);
        if (!_trial.TryFit(_trialScores))
            return double.NaN;

        double ridge = model.Ridge == 0 ? 0 : model.Ridge * t * Vectors.DotOfDifferences(target.X, X, target.X, X);
        return ridge + model.Rows.Sums.Sum(Vectors.DotOfDifferences(_trial.Slopes, Fit.Slopes, target.Cache, Cache));
    }

    /// <summary>Where the free terms' fit fails, its slopes still steer the next step, but the audit is not offered them.</summary>
    protected override void Differentiate()
    {
        if (!_isFitted)
            Fit.TryFit(Cache);
        _isFitted = false;
        _value = Fit.Value + model.Penalty(X);
        if (_screen is null)
            Products.Multiply(Fit.Slopes);
        else
            _screen.Multiply(Fit.Slopes, X);
        WriteGradient();
    }

    protected override void Recompute()
    {
        _isFitted = false;
        model.Features.Multiply(X, Cache);
    }

    protected override void AddImage(Atom atom, double weight) => model.Features.AddImage(atom, weight, Cache);

    private void WriteGradient()
    {
        Products.Values.CopyTo(Gradient);
        if (model.Ridge > 0)
            Vectors.AddScaled(Gradient, model.Ridge, X);
    }
}
