using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// Proposes weights by Newton steps on a Hessian that is kept while it still converges: it is renewed once the evaluations that
/// its age has cost would have paid for much of a new one.
/// </summary>
internal sealed class StaleNewton(Hull hull) : IDisposable
{
    /// <summary>The waste grows with age, so it pays to renew before the whole price has been lost.</summary>
    private const double Repaid = 0.5;

    private readonly SimplexQp _programme = new();
    private double[] _scaled = [];
    private double _stiffness = 1,
        _wasted;
    private bool _isKnown;

    /// <summary>Whether the last proposal came from a Hessian taken at its own start.</summary>
    public bool IsFresh { get; private set; }

    /// <summary>The share of the gap that the last step left.</summary>
    public double Contraction { get; private set; } = 1;

    public void Propose(ReadOnlySpan<double> slopes, ReadOnlySpan<double> weights, Span<double> target)
    {
        IsFresh = !_isKnown;
        var scaled = Vectors.Reserve(ref _scaled, slopes.Length);
        TensorPrimitives.Divide(slopes, _stiffness * hull.HessianScale, scaled);
        _programme.Solve(hull.Hessian(), _isKnown, scaled, weights, target);
        _isKnown = true;
    }

    /// <param name="contraction">The share of the gap that the step left.</param>
    /// <param name="share">How much of the proposal was taken.</param>
    /// <param name="curvature">The rise in slope over the step, beside the slope of the whole proposal: 1 for a true Hessian.</param>
    public void Learn(double contraction, double share, double curvature)
    {
        Contraction = contraction;
        if (share == 1 && contraction < 0.5)
            _stiffness *= Math.Clamp(curvature, 0.8, 1.25);

        // A fresh Hessian gains two or more digits a step, and a step that gains none could go on for ever.
        _wasted += contraction switch
        {
            < 0.02 => 0,
            < 0.1 => 0.4,
            < 0.4 => 1,
            _ => 4,
        };
        if (_wasted > Repaid * hull.NewtonCost(whole: true))
            Renew();
    }

    public void Renew()
    {
        hull.Renew();
        _isKnown = false;
        _stiffness = 1;
        _wasted = 0;
        Contraction = 1;
    }

    public void Retain(ReadOnlySpan<int> kept) => _programme.Retain(kept);

    public void Dispose() => _programme.Dispose();
}
