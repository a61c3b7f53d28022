namespace RkFw;

/// <summary>Minimises f over the weights of a working set of atoms, by spectral projected gradients or by Newton's method.</summary>
internal sealed class HullCorrection : ICorrection
{
    /// <summary>Fewer gradient steps than the first number seldom beat Newton steps. After the second, the oracle is asked again.</summary>
    private const int FewestGradientSteps = 8,
        MostGradientSteps = 200;

    /// <summary>
    /// On a quadratic one Newton step gains every digit, so gradient steps must also be allowed so many for each. With fewer, they leave
    /// weight on every atom of a correlated set, which then doubles in vain.
    /// </summary>
    private const double StepsADigit = 10;

    private readonly Run _run;
    private readonly ActiveSet _set;
    private readonly Hull _hull;
    private readonly HullPoint _point;
    private readonly WorkingSet _workingSet;
    private readonly LaggedNewton _newton;
    private readonly SpectralGradient _gradient;
    private readonly PathPredictor _predictor;

    private Strategy _strategy = Strategy.GradientStepsFirst;
    private bool _isGrowing;

    public HullCorrection(Run run)
    {
        _run = run;

        var axes = run.Region.AxesAt(run.Extent);
        _set = new(HasOwnAtoms ? axes!.Split(run.X.X) : run.Start.Whole);
        _hull = run.X.NewHull(_set);
        _point = new(run, _set, _hull);
        _workingSet = new(run, _set, axes);
        _predictor = new(_set);
        _newton = new(_hull, _point, _predictor);
        _gradient = new(_hull, _point);
    }

    /// <summary>How a set that is small enough to factor is solved. A correction only ever moves down this list.</summary>
    private enum Strategy
    {
        /// <summary>Gradient steps get a little longer than a Newton step would take.</summary>
        GradientStepsFirst,

        /// <summary>That was not enough once, so the problem is ill-conditioned.</summary>
        NewtonSteps,

        /// <summary>Newton steps from a prediction, on a factor that is kept from one radius to the next.</summary>
        PathFollowing,
    }

    public Standing Standing =>
        new()
        {
            Atoms = _set.Count,
            InnerSteps = _newton.Steps,
            IsGrowing = _isGrowing,
            IsOnPath = _strategy == Strategy.PathFollowing,
        };

    /// <summary>Under limits or a penalty, the one-hot atoms are only a way to write x, and not the region's.</summary>
    private bool HasOwnAtoms => _run.Region.Penalty is not null || _run.Region.Axes?.Bounds is not null;

    public Outcome Step()
    {
        // The gap on the hull should be that of the run, whose oracle reaches less far as the value falls.
        if (_run.Region.Penalty is { } penalty && _run.Extent / _workingSet.Axes!.Radius is < 0.5 or > 2)
            Resize(penalty.AxesAt(_run.Extent)!);
        var kept = _workingSet.Update(_hull.Rank, out bool moreWillFollow);
        _isGrowing = moreWillFollow && _hull.IsQuadratic && _strategy == Strategy.GradientStepsFirst;
        _hull.Retain(kept);
        _newton.Retain(kept);
        _point.Begin(_workingSet.Axes);

        double goal = Goal(moreWillFollow);
        _workingSet.MayDouble = true;
        if (_set.Count > Plan.MostFactored)
            _workingSet.MayDouble = _gradient.TryMinimize(goal, MostGradientSteps);
        else if (!TryGradientStepsFirst(goal) && _run.AllowsMore())
            _newton.Minimize(goal, isNewRadius: _strategy == Strategy.PathFollowing && _run.Iteration == 0);

        _point.Commit();
        return Outcome.Moved;
    }

    public Decomposition Decompose() => HasOwnAtoms ? _run.Region.Split(new([.. _run.X.X])) : new(_set.ToMixture());

    public bool TryEnlarge(Region region)
    {
        if (_run.Region.Axes is not { } before || region.Axes is not { } after || !after.Enlarges(before))
            return false;

        _predictor.Learn(before.Radius, after.Radius);

        Resize(after);

        // A screen finds the one best axis, and limits need more.
        if (_strategy != Strategy.PathFollowing && after.Bounds is null)
            _hull.BeginPath(after);
        _strategy = Strategy.PathFollowing;
        return true;
    }

    public void Dispose()
    {
        _hull.Dispose();
        _newton.Dispose();
    }

    private void Resize(Axes axes)
    {
        double ratio = axes.Radius / _workingSet.Axes!.Radius;
        _workingSet.Resize(axes, ratio);
        _hull.Enlarge(ratio);
    }

    /// <summary>Precision is a waste while atoms are sure to follow, and spares a pass once none are. On a path they seldom do, and one step should be enough.</summary>
    private double Goal(bool moreWillFollow)
    {
        if (_strategy == Strategy.PathFollowing && _run.Threshold > 0)
            return 0.7 * _run.Threshold;

        // Gradient steps on a set that is too large to factor cost more for each digit than a pass does.
        double reduction =
            moreWillFollow ? 0.05
            : _set.Count > Plan.MostFactored ? 1e-3
            : 1e-7;
        return Math.Max(0.25 * _run.Threshold, reduction * _point.Gap);
    }

    private bool TryGradientStepsFirst(double goal)
    {
        // With more atoms than the Hessian's rank, gradient steps spread the weight over all of them, and Newton steps must then undo that.
        if (_set.Count > _hull.Rank)
            return false;

        double affordable = 1.5 * _hull.NewtonCost(whole: !_hull.IsQuadratic),
            needed = FewestGradientSteps + (_hull.IsQuadratic && _point.Gap > goal ? StepsADigit * Math.Log10(_point.Gap / goal) : 0);
        if (_strategy != Strategy.GradientStepsFirst || !(affordable >= needed))
            return false;
        if (_gradient.TryMinimize(goal, (int)Math.Min(affordable, MostGradientSteps)))
            return true;

        _strategy = Strategy.NewtonSteps;
        return false;
    }
}
