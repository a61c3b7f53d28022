using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// Minimises f over the weights of the active atoms. Two proposers suggest new weights; this chooses between them, and judges.
/// </summary>
internal sealed class HullCorrection : ICorrection
{
    /// <summary>Beyond this many atoms a Hessian's memory and its factorisation's time are never spent.</summary>
    private const int MostFactored = 1500;

    private const int NewtonSteps = 60,
        FewestGradientSteps = 20,
        GradientSteps = 200,
        Backtracks = 30;

    private readonly Run _run;
    private readonly ActiveSet _set;
    private readonly Hull _hull;
    private readonly Recruiter _recruiter;
    private readonly StaleNewton _newton;
    private readonly Drift _drift = new();
    private readonly SpectralGradient _gradient = new();
    private readonly Descent _monotone = new(memory: 1),
        _spectral = new(memory: 10);
    private double[] _slopes = [],
        _trialSlopes = [],
        _target = [];
    private double _value;
    private bool _illConditioned,
        _isOnPath,
        _isDoubling,
        _isUnfinished,
        _isEvaluated;

    public HullCorrection(Run run)
    {
        _run = run;
        _set = new(run.Start.Whole.Value);
        _hull = run.X.NewHull(_set);
        _recruiter = new(run, _set);
        _newton = new(_hull);
    }

    /// <summary>
    /// A set that is about to double beyond any factor, and to most of the coordinates, is no longer worth keeping apart from the rest.
    /// </summary>
    public bool IsOutgrown => _isDoubling && _hull.IsQuadratic && 2 * _set.Count > Math.Max(MostFactored, _run.X.X.Length / 2);

    private Span<double> Slopes => _slopes.AsSpan(0, _set.Count);

    private Span<double> Target => _target.AsSpan(0, _set.Count);

    /// <summary>The gap of the problem on the hull.</summary>
    private double LocalGap => Vectors.Dot(_set.Weights, Slopes) - Slopes[Vectors.IndexOfMin(Slopes)];

    public bool Step()
    {
        var kept = _recruiter.Recruit(
            mayDouble: !_isUnfinished && _set.Count - _set.Weights.Count(0.0) < _hull.Rank,
            out bool moreWillFollow
        );
        _isDoubling = moreWillFollow && !_illConditioned;
        _hull.Follow(kept);
        _newton.Retain(kept);
        Vectors.Reserve(ref _trialSlopes, _set.Count);
        Vectors.Reserve(ref _target, _set.Count);
        _run.X.Sharpen(_set.Atoms);
        _set.Slopes(_run.X.Gradient, Vectors.Reserve(ref _slopes, _set.Count));
        _value = _run.Value;
        _isEvaluated = false;

        // Precision is a waste while atoms are sure to follow. On a path they seldom do, and one step should be enough.
        double reduction = moreWillFollow ? 0.05 : 0.001;
        Minimize(_isOnPath && _run.Threshold > 0 ? 0.7 * _run.Threshold : Math.Max(0.25 * _run.Threshold, reduction * LocalGap));
        TensorPrimitives.Divide<double>(_set.Weights, Vectors.Sum(_set.Weights), _set.Weights);
        _hull.Commit(_isEvaluated);
        return true;
    }

    public Decomposition Freeze() => new(_set.ToMixture());

    public bool TryEnlarge(Region region)
    {
        if (_run.Region.Axes is not { } before || region.Axes is not { } after || !after.Enlarges(before))
            return false;

        double ratio = after.Radius / before.Radius;
        _drift.Learn(_set, before.Radius, after.Radius);
        _recruiter.Enlarge(after, ratio);
        _hull.Enlarge(ratio);
        if (!_isOnPath)
            _run.X.ScreenFor(after);
        _isOnPath = true;
        return true;
    }

    /// <summary>A factor that is too ill-conditioned to give good steps, or an indefinite one, leaves conjugate gradients unharmed.</summary>
    public ICorrection? Successor()
    {
        if (_run.Region.Axes is null || _isOnPath)
            return null;
        _run.Start = new(_set.ToMixture());
        _run.Measure();
        return new ProjectedCorrection(_run);
    }

    public void Dispose()
    {
        _hull.Dispose();
        _newton.Dispose();
    }

    private void Minimize(double goal)
    {
        _isUnfinished = _set.Count > MostFactored && !TakeGradientSteps(goal, GradientSteps);
        if (_set.Count > MostFactored)
            return;

        // Gradient steps get a little longer than a Newton step would take. If that is not enough once, they get no second chance.
        double patience = 1.5 * _hull.NewtonCost(whole: !_hull.IsQuadratic);
        if (patience >= FewestGradientSteps && !_illConditioned && !_isOnPath)
        {
            _illConditioned = !TakeGradientSteps(goal, (int)Math.Min(patience, GradientSteps));
            if (!_illConditioned)
                return;
        }

        if (!_hull.IsQuadratic)
        {
            TakeNewtonSteps(goal);
            return;
        }

        _newton.Propose(Slopes, _set.Weights, Target);
        if (Slope() < 0)
            TakeUnseen();
    }

    private void TakeNewtonSteps(double goal)
    {
        for (int step = 0; step < NewtonSteps; step++)
        {
            double gap = LocalGap;
            bool isFollowing = _isOnPath && _run.Iteration == 0,
                isPredicting = isFollowing && step == 0;
            _newton.Propose(Slopes, _set.Weights, Target);
            if (_newton.IsFresh)
                _drift.Forget();
            if (isPredicting)
                _drift.Correct(_set, Target);

            // Where an evaluation costs nearly as much as the whole gradient that must follow, that one may judge the last step.
            bool willSuffice = _newton.Contraction < 0.2 && _newton.Contraction * gap <= goal;
            if (isFollowing && step > 0 && _hull.ShareOfAGradient > 0.2 && willSuffice)
            {
                TakeUnseen();
                return;
            }

            double slope = Slope();
            _monotone.Restart();
            if (Move(_monotone) is not var (share, rise))
            {
                if (_newton.IsFresh)
                    return;
                Reevaluate();
                _newton.Renew();
                continue;
            }

            if (!isPredicting || share < 1)
                _newton.Learn(LocalGap / gap, share, rise / -slope);
            if (LocalGap <= goal)
                return;
        }
    }

    /// <summary>Returns whether the goal was reached.</summary>
    private bool TakeGradientSteps(double goal, int steps)
    {
        _gradient.Begin(_hull, Slopes);
        _spectral.Restart();
        for (int step = 0; step < steps; step++)
        {
            _gradient.Propose(Slopes, _set.Weights, Target);
            if (Move(_spectral) is not var (share, rise))
            {
                _gradient.Forget();
                Reevaluate();
                return false;
            }

            _gradient.Learn(share, rise);
            if (LocalGap <= goal)
                return true;
        }

        return false;
    }

    /// <summary>Moves the weights to the target, or to a point on the way that is low enough. Returns null if there is none.</summary>
    private (double Share, double Rise)? Move(Descent descent)
    {
        var trialSlopes = _trialSlopes.AsSpan(0, _set.Count);
        double share = 1;
        for (int attempt = 0; attempt < Backtracks; attempt++)
        {
            double slope = Slope();
            if (!(slope < 0))
                break;

            _run.ThrowIfCancelled();
            double value = _hull.Evaluate(Target, trialSlopes),
                rise = Vectors.DotOfDifferences(trialSlopes, Slopes, Target, _set.Weights);
            _isEvaluated = descent.TryAccept(Descent.Change(_value, value, slope, rise), slope, rise);
            if (_isEvaluated)
            {
                Target.CopyTo(_set.Weights);
                (_slopes, _trialSlopes) = (_trialSlopes, _slopes);
                _value = value;
                return (share, rise);
            }

            double t = Descent.Shorter(slope, rise);
            Vectors.Lerp(_set.Weights, Target, t, Target);
            share *= t;
        }

        return null;
    }

    private void TakeUnseen()
    {
        Target.CopyTo(_set.Weights);
        _isEvaluated = false;
    }

    /// <summary>Brings the hull back from a rejected trial, so that its curvature is that at the weights.</summary>
    private void Reevaluate()
    {
        if (!_isEvaluated)
            _value = _hull.Evaluate(_set.Weights, Slopes);
        _isEvaluated = true;
    }

    /// <summary>The slope from the weights to the target. Taking out the slopes' mean keeps the rounding of Σw = 1 out of it.</summary>
    private double Slope()
    {
        var mean = _trialSlopes.AsSpan(0, _set.Count);
        mean.Fill(Vectors.Dot(_set.Weights, Slopes));
        return Vectors.DotOfDifferences(Slopes, mean, Target, _set.Weights);
    }
}
