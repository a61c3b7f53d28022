using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Projected gradient steps on a model, each as long as the curvature along the one before suggests.</summary>
internal sealed class GradientSteps(QuadraticModel model, Func<bool> allowsMore)
{
    private const int Backtracks = 12;

    /// <summary>A face is taken as found when a step changes no more than one in this many of its coordinates. Newton steps mend the rest.</summary>
    private const int Settled = 50;

    private readonly ArmijoSearch _armijo = new(memory: 10);

    private double _length = 1;

    /// <summary>Forgets the values met so far, which a step may otherwise rise to.</summary>
    public void Restart() => _armijo.Restart();

    public void ForgetLength() => _length = 1;

    /// <summary>Takes projected gradient steps until one leaves nearly the same coordinates free. Returns whether any moved.</summary>
    [MethodImpl(Simd.Hot)]
    public bool FindFace(int steps)
    {
        model.DescribeFace(model.Gradient);
        for (int step = 0; step < steps; step++)
        {
            if (!TakeGradientStep())
                return step > 0;
            if (model.DescribeFace(model.Gradient) <= model.Face.Count / Settled || !allowsMore())
                break;
        }

        return true;
    }

    [MethodImpl(Simd.Hot)]
    private bool TakeGradientStep()
    {
        double[] z = model.Z,
            trial = model.Trial,
            inverseMetric = model.InverseMetric,
            gradient = model.Gradient;
        for (int attempt = 0; ; attempt++)
        {
            for (int j = 0; j < z.Length; j++)
                trial[j] = z[j] - _length * inverseMetric[j] * gradient[j];
            if (model.Projection.Proximal(trial, inverseMetric, _length))
                break;
            if (attempt == Backtracks)
            {
                _length = 1;
                return false;
            }

            _length /= 100;
        }

        double squaredMove = 0;
        for (int j = 0; j < z.Length; j++)
            squaredMove += (trial[j] - z[j]) * (trial[j] - z[j]) / inverseMetric[j];
        if (squaredMove == 0)
        {
            _length = Math.Max(_length, 1);
            return false;
        }

        // A projection descends at least this much, which holds where the product is lost in rounding.
        var (slope, rise) = model.Probe();
        slope = Math.Min(slope, -squaredMove / _length);
        double t = 1;
        if (!_armijo.TryAccept(slope + rise / 2, slope, rise))
        {
            t = -slope / rise;
            if (!_armijo.TryAccept(t * slope / 2, t * slope, 0))
                return false;
        }

        model.Advance(t);
        _length = BarzilaiBorwein.Length(squaredMove, rise, most: Math.Min(1e4 * _length, 1 / Math.Max(model.LeastCurvature, 1e-100)));
        return true;
    }
}
