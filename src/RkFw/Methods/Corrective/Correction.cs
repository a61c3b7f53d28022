using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// Minimises f over the weights of the active atoms. Two proposers suggest new weights; this chooses between them, and judges.
/// </summary>
internal sealed class Correction(Run run, ActiveSet set) : IDisposable
{
    /// <summary>Beyond this many atoms a Hessian's memory and its factorisation's time are never spent.</summary>
    private const int MostFactored = 1500;

    private const int NewtonSteps = 20,
        FewestGradientSteps = 20,
        GradientSteps = 200,
        Backtracks = 30;
    private readonly Hull _hull = Hull.Of(run, set);
    private readonly SimplexQp _newton = new();
    private readonly SpectralGradient _gradient = new();
    private readonly double[] _recentLevels = new double[10];
    private double[] _slopes = [],
        _trialSlopes = [],
        _target = [];
    private double _value;
    private bool _illConditioned;

    /// <summary>Whether the last call ran out of steps before its goal.</summary>
    public bool IsUnfinished { get; private set; }

    private Span<double> Slopes => _slopes.AsSpan(0, set.Count);

    private Span<double> Target => _target.AsSpan(0, set.Count);

    /// <summary>The gap of the problem on the hull.</summary>
    private double LocalGap => Vectors.Dot(set.Weights, Slopes) - Slopes[Vectors.IndexOfMin(Slopes)];

    /// <summary>Improves the weights, starting from the run's evaluated x, and drops the atoms that end with none.</summary>
    /// <param name="roughly">Whether more atoms are sure to follow, which makes precision a waste.</param>
    public void Minimize(bool roughly)
    {
        Vectors.Reserve(ref _trialSlopes, set.Count);
        Vectors.Reserve(ref _target, set.Count);
        set.Slopes(run.X.Gradient, Vectors.Reserve(ref _slopes, set.Count));
        _hull.Extend();
        (_value, IsUnfinished) = (run.Value, false);

        // Gradient steps get a little longer than a Newton step would take. If that is not enough once, they get no second chance.
        double goal = Math.Max(0.25 * run.Threshold, (roughly ? 0.05 : 0.001) * LocalGap);
        double patience = set.Count > MostFactored ? double.PositiveInfinity : 1.5 * _hull.NewtonCost();
        if (double.IsPositiveInfinity(patience))
        {
            IsUnfinished = !TakeGradientSteps(goal, GradientSteps);
        }
        else if (
            patience < FewestGradientSteps
            || _illConditioned
            || (_illConditioned = !TakeGradientSteps(goal, (int)Math.Min(patience, GradientSteps)))
        )
        {
            TakeNewtonSteps(goal);
        }

        TensorPrimitives.Divide<double>(set.Weights, TensorPrimitives.Sum<double>(set.Weights), set.Weights);
        var kept = set.Prune();
        _hull.Retain(kept);
        _newton.Retain(kept);
    }

    public void Dispose()
    {
        _hull.Dispose();
        _newton.Dispose();
    }

    private void TakeNewtonSteps(double goal)
    {
        for (int step = 0; step < NewtonSteps; step++)
        {
            _newton.Solve(_hull.Hessian(), _hull.IsQuadratic, Slopes, set.Weights, Target);
            if (_hull.IsQuadratic)
            {
                if (Slope() < 0)
                    Target.CopyTo(set.Weights);
                return;
            }

            if (Move(allowedRise: 0) is null || LocalGap <= goal)
                return;
        }
    }

    /// <summary>
    /// Returns whether the goal was reached. The value may rise for a few steps, which is what makes spectral steps fast.
    /// </summary>
    private bool TakeGradientSteps(double goal, int steps)
    {
        _gradient.Begin(_hull, Slopes);
        Array.Clear(_recentLevels);
        double level = 0;
        for (int step = 0; step < steps; step++)
        {
            _gradient.Propose(Slopes, set.Weights, Target);
            if (Move(TensorPrimitives.Max<double>(_recentLevels) - level) is not { } move)
            {
                _gradient.Forget();
                return false;
            }

            _gradient.Learn(move.Share, move.Rise);
            _recentLevels[step % _recentLevels.Length] = level += move.Change;
            if (LocalGap <= goal)
                return true;
        }

        return false;
    }

    /// <summary>Moves the weights to the target, or to a point on the way that is low enough. Returns null if there is none.</summary>
    private (double Share, double Rise, double Change)? Move(double allowedRise)
    {
        var trialSlopes = _trialSlopes.AsSpan(0, set.Count);
        double share = 1;
        for (int attempt = 0; attempt < Backtracks && Slope() is var slope and < 0; attempt++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            double value = _hull.Evaluate(Target, trialSlopes);
            double rise = Vectors.DotOfDifferences(trialSlopes, Slopes, Target, set.Weights);

            // A change too small to show in the values is read from the slopes.
            double change = -slope > 1e-10 * Math.Abs(_value) || !double.IsFinite(value) ? value - _value : slope + rise / 2;
            if (double.IsFinite(rise + change) && (change <= allowedRise + 1e-4 * slope || rise <= -slope))
            {
                Target.CopyTo(set.Weights);
                (_slopes, _trialSlopes, _value) = (_trialSlopes, _slopes, value);
                return (share, rise, change);
            }

            double t = rise > 0 ? Math.Clamp(-slope / rise, 0.05, 0.7) : 0.5;
            TensorPrimitives.Lerp<double>(set.Weights, Target, t, Target);
            share *= t;
        }

        return null;
    }

    /// <summary>The slope from the weights to the target. Taking out the slopes' mean keeps the rounding of Σw = 1 out of it.</summary>
    private double Slope()
    {
        var mean = _trialSlopes.AsSpan(0, set.Count);
        mean.Fill(Vectors.Dot(set.Weights, Slopes));
        return Vectors.DotOfDifferences(Slopes, mean, Target, set.Weights);
    }
}
