namespace RkFw;

/// <summary>The hull of a linear model. With the atoms' images B = AS at hand, a step need not pass over A.</summary>
internal sealed class LinearHull(LinearIterate x, ActiveSet set) : Hull(x, set)
{
    /// <summary>Rough nanoseconds: of an evaluation's loss for each row, of its bookkeeping for each atom, and of its calls.</summary>
    private const double RowTime = 2,
        AtomTime = 20,
        CallTime = 500;

    /// <summary>A Cholesky factor of size k takes about k³ over this many nanoseconds.</summary>
    private const double FactoringSpeed = 40;

    /// <summary>The atoms' own Hessian reads the rows again whenever atoms join, and so costs about this many times what it does at first.</summary>
    private const double Rereading = 12;

    private readonly LinearIterate _x = x;
    private readonly LinearModel _model = x.Model;
    private readonly AtomImages _images = new(x.Model);
    private readonly double[] _point = x.Model.Ridge > 0 ? new double[x.Model.Dimension] : [];
    private RowCurvature? _curvature,
        _damped;
    private (double Pass, double Gram) _times;

    /// <summary>The Hessian in all of x, where it is cheaper to make than the atoms' own.</summary>
    private MultinomialHessian? _whole;
    private InterceptFollower? _follower;
    private bool _isCurvatureKnown,
        _usesWhole;

    /// <summary>Whether the last evaluation only followed the intercepts, and left them to be fitted.</summary>
    private bool _wereFollowed;

    public override bool HasDiagonal => true;

    public override long Rank => _model.Ridge > 0 ? base.Rank : _model.Rows.Count * _model.Features.Outputs;

    /// <summary>Classes' intercepts can be followed once every atom has its row of the Hessian.</summary>
    private InterceptFollower? Follower => KnownRows == Set.Count ? _follower : null;

    private bool IsWholeFaster => MultinomialHessian.Time(_model) < Rereading * _times.Gram;

    private bool AreOneHot
    {
        get
        {
            foreach (var atom in Set.Atoms)
            {
                if (!atom.IsZero && atom.Axis < 0)
                    return false;
            }

            return true;
        }
    }

    public override void Retain(ReadOnlySpan<int> kept)
    {
        base.Retain(kept);
        _images.Retain(kept);
        while (_images.Count < Set.Count)
            _images.Append(Set.Atoms[_images.Count]);
        _times = _images.Times();
    }

    public override void Enlarge(double ratio)
    {
        base.Enlarge(ratio);
        _images.Scale(ratio);
    }

    public override void BeginPath(Axes axes)
    {
        _x.ScreenFor(axes);

        // A path takes no gradient steps unless it grows very large, so another can have their memory.
        _damped?.Dispose();
    }

    public override void ReadSlopes(Span<double> slopes)
    {
        _x.CompleteGradient(Set.Atoms);
        base.ReadSlopes(slopes);
        if (_model.Terms.AreClassIntercepts && _x.Fit is NewtonFit fit)
            (_follower ??= new(_model, fit, _images.Couplings, _curvature ??= new(_model))).Anchor(Set.Weights);
    }

    public override double Evaluate(ReadOnlySpan<double> weights, Span<double> slopes)
    {
        _images.Combine(weights, _x.Cache);
        double value = EvaluateRows(weights);
        _images.Dots(_x.Fit.Slopes, slopes);
        if (_wereFollowed)
            _follower!.Correct(slopes);
        if (_model.Ridge == 0)
            return value;

        Array.Clear(_point);
        for (int j = 0; j < weights.Length; j++)
            Set.Atoms[j].AddTo(_point, _model.Ridge * weights[j]);
        AddDots(_point, slopes);
        return value + 0.5 * Vectors.Dot(_point, _point) / _model.Ridge;
    }

    public override void Commit(bool wereEvaluated)
    {
        bool areFitted = wereEvaluated && !_wereFollowed;
        if (!areFitted)
            Follower?.Suggest(Set.Weights);

        // The image of a one-hot atom is a column of the data, so the scores last combined are those of x itself.
        if (!AreOneHot)
        {
            base.Commit(wereEvaluated);
            return;
        }

        _x.Compose(Set.Atoms, Set.Weights);
        if (!wereEvaluated)
            _images.Combine(Set.Weights, _x.Cache);
        _x.AdoptScores(areFitted);
    }

    /// <summary>A row with no curvature now can gain it within a step, so each is given a fifth of the mean.</summary>
    public override void Diagonal(Span<double> diagonal)
    {
        using var curvatures = new Scratch(_model.Scores);
        double mean = _model.Rows.Sums.Sum(Vectors.Sum(_x.Fit.Curvatures)) / _model.Rows.Total / _model.Features.Outputs;
        _x.Fit.Curvatures.CopyTo(curvatures.Span);
        if (!IsQuadratic)
            Vectors.AddScaledToEach(curvatures.Span, 0.2 * mean, _model.Rows.Weights);
        (_damped ??= new(_model)).Update(curvatures.Span);
        _images.Diagonal(_damped, diagonal);
        for (int j = 0; j < diagonal.Length && _model.Ridge > 0; j++)
            diagonal[j] += _model.Ridge * Vectors.Dot(Set.Atoms[j].Values, Set.Atoms[j].Values);
    }

    public override double NewtonCost(bool whole)
    {
        double all = Set.Count,
            known = whole ? 0 : KnownRows,
            scores = (double)_model.Rows.Count * _model.Features.Outputs / _model.Rows.Sums.Ranks;
        double forming = (IsWholeFaster ? MultinomialHessian.Time(_model) : _times.Gram) * (1 - known * known / (all * all)),
            factoring = (all * all * all - known * known * known) / FactoringSpeed + 4 * all * all,
            evaluating = 2 * _times.Pass + RowTime * scores + AtomTime * all + CallTime;
        return (forming + factoring) / evaluating;
    }

    public override void Renew()
    {
        base.Renew();
        _isCurvatureKnown = false;
    }

    public override void Dispose()
    {
        base.Dispose();
        _images.Dispose();
        _whole?.Dispose();
        _curvature?.Dispose();
        _damped?.Dispose();
    }

    protected override void AddRows(SymmetricMatrix hessian, int first)
    {
        _curvature ??= new(_model);
        if (!_isCurvatureKnown)
            TakeCurvature(_curvature);

        if (_usesWhole)
        {
            _whole!.AddRows(Set.Atoms, first, hessian, _images.Couplings);
            _images.Couplings.Absorb(_curvature, hessian, first);
        }
        else
        {
            _images.AddHessian(_curvature, hessian, first);
        }

        for (int i = first; i < hessian.Size && _model.Ridge > 0; i++)
        {
            Array.Clear(_point);
            Set.Atoms[i].AddTo(_point, _model.Ridge);
            AddDots(_point, hessian.Row(i));
        }
    }

    private void TakeCurvature(RowCurvature curvature)
    {
        _isCurvatureKnown = true;
        _usesWhole = IsWholeFaster;
        if (!_usesWhole)
        {
            curvature.Update(_x.Fit.Curvatures);
            return;
        }

        (_whole ??= new(_model)).Update(_x.Fit.Curvatures);
        using var terms = _whole.OfTerms();
        curvature.FactorTerms(terms);
    }

    /// <summary>The loss at the combined scores and the best free terms; NaN if their fit failed.</summary>
    private double EvaluateRows(ReadOnlySpan<double> weights)
    {
        double? followed = Follower?.Follow(weights, _x.Cache);
        _wereFollowed = followed is not null;
        if (followed is { } value)
            return value;

        bool isFitted = _x.Fit.TryFit(_x.Cache);
        if (isFitted)
            _follower?.Anchor(weights);
        return isFitted ? _x.Fit.Value : double.NaN;
    }
}
