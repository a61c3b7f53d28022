using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// Shamanskii's method: Newton steps on a Hessian that is kept while it still converges. It is renewed once the evaluations that
/// its age has cost, and is about to cost, would pay for much of a new one. Paths are 1.8 to 3.9 times as fast for it.
/// </summary>
internal sealed class LaggedNewton(Hull hull, HullPoint point, PathPredictor predictor) : IDisposable
{
    private const int MostSteps = 60;

    /// <summary>The waste grows with age, so it pays to renew before the whole price has been lost.</summary>
    private const double Repaid = 0.5;

    /// <summary>A fresh Hessian finishes in about the first number of steps. One contraction foretells no more than the second beyond those.</summary>
    private const double FreshSteps = 2,
        MostForeseen = 4;

    private readonly ActiveSetQp _programme = new(point.Ranges);
    private readonly ArmijoSearch _armijo = new(memory: 1);
    private double[] _scaled = [];
    private double _hessianCorrection = 1,
        _wasted;
    private bool _isKnown;

    /// <summary>The share of the gap that the last step left.</summary>
    private double _contraction = 1;

    /// <summary>How many steps the last call took.</summary>
    public int Steps { get; private set; }

    /// <summary>Steps until the gap on the hull meets the goal, or no step descends. The run's next gap shows which.</summary>
    /// <param name="goal">That gap.</param>
    /// <param name="isNewRadius">Whether a path has just moved on to this radius, so that the first step can be predicted.</param>
    public void Minimize(double goal, bool isNewRadius)
    {
        if (hull.IsQuadratic)
        {
            Propose();
            if (point.Slope() < 0)
                point.JumpToTarget();
            return;
        }

        for (int step = 0; step < MostSteps && (step == 0 || point.AllowsMore()); step++)
        {
            Steps = step + 1;
            double gap = point.Gap;
            bool isPredicted = isNewRadius && step == 0;
            if (!isPredicted && IsRenewalDue(gap / goal))
                Renew();

            bool isFresh = !_isKnown;
            Propose();
            if (isFresh)
                predictor.Forget();
            if (isPredicted)
                predictor.Correct(point.Target, point.Ranges);

            // The whole gradient that must follow may judge the last step of a radius.
            bool willSuffice = _contraction < 0.2 && _contraction * gap <= goal;
            if (isNewRadius && step > 0 && willSuffice)
            {
                point.JumpToTarget();
                return;
            }

            double slope = point.Slope();
            _armijo.Restart();
            if (point.Backtrack(_armijo) is not var (_, share, rise))
            {
                if (isFresh)
                    return;

                point.Reevaluate();
                Renew();
                continue;
            }

            if (!isPredicted || share < 1)
                Learn(point.Gap / gap, share, rise / -slope);
            if (point.Gap <= goal)
                return;
        }
    }

    public void Retain(ReadOnlySpan<int> kept) => _programme.Retain(kept);

    public void Dispose() => _programme.Dispose();

    /// <summary>Makes the minimum of the quadratic model the point's target.</summary>
    private void Propose()
    {
        var scaled = Vectors.Reserve(ref _scaled, point.Slopes.Length);
        TensorPrimitives.Divide(point.Slopes, _hessianCorrection * hull.HessianScale, scaled);
        _programme.Solve(hull.Hessian(), _isKnown, scaled, point.Weights, point.Target);
        _isKnown = true;
    }

    /// <param name="contraction">The share of the gap that the step left.</param>
    /// <param name="share">How much of the proposal was taken.</param>
    /// <param name="curvature">The rise in slope over the step, beside the slope of the whole proposal: 1 for a true Hessian.</param>
    private void Learn(double contraction, double share, double curvature)
    {
        _contraction = contraction;
        if (share == 1 && contraction < 0.5)
            _hessianCorrection *= Math.Clamp(curvature, 0.8, 1.25);

        // A fresh Hessian gains two or more digits a step, and a step that gains none could go on for ever.
        _wasted += contraction switch
        {
            < 0.02 => 0,
            < 0.1 => 0.4,
            < 0.4 => 1,
            _ => 4,
        };
    }

    /// <summary>A Hessian that is due just as a radius ends waits for the next, where it is taken nearer to the answer that it must find.</summary>
    /// <param name="excess">The gap over the goal.</param>
    private bool IsRenewalDue(double excess)
    {
        double stepsLeft = _contraction < 1 ? Math.Log(excess, 1 / _contraction) : double.PositiveInfinity,
            spared = Math.Min(stepsLeft - FreshSteps, MostForeseen);
        return _wasted > 0 && spared > 0 && _wasted + spared > Repaid * hull.NewtonCost(whole: true);
    }

    private void Renew()
    {
        hull.Renew();
        _isKnown = false;
        _hessianCorrection = 1;
        _wasted = 0;
        _contraction = 1;
    }
}
