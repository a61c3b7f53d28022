using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Birgin, Martínez and Raydan's spectral projected gradients on the simplex of weights, scaled by the Hessian's diagonal. With
/// a thousand atoms and more, they gain 1.3 to 4.8 times.
/// </summary>
internal sealed class SpectralGradient(Hull hull, HullPoint point)
{
    private readonly ArmijoSearch _armijo = new(memory: 10);
    private double[] _inverseScales = [];
    private BoxProjection? _projection;
    private double _length,
        _squaredMove;

    /// <summary>Returns whether the gap on the hull reached the goal within so many steps.</summary>
    public bool TryMinimize(double goal, int steps)
    {
        Scale(point.Slopes);
        _projection = new(point.Ranges.Lower, point.Ranges.Upper, Vectors.Filled(point.Weights.Length, 1), total: 1);
        _armijo.Restart();
        for (int step = 0; step < steps && (step == 0 || point.AllowsMore()); step++)
        {
            Propose(point.Slopes, point.Weights, point.Target);
            if (point.Backtrack(_armijo) is not var (_, share, rise))
            {
                _length = 0;
                point.Reevaluate();
                return false;
            }

            _length = BarzilaiBorwein.Length(share * share * _squaredMove, rise, most: 1e4 * _length);
            if (point.Gap <= goal)
                return true;
        }

        return false;
    }

    [MethodImpl(Simd.Hot)]
    private void Scale(ReadOnlySpan<double> slopes)
    {
        var scales = Vectors.Reserve(ref _inverseScales, slopes.Length);
        hull.Diagonal(scales);

        // The origin has no curvature. Nearly free to move, it takes up whatever weight the others leave.
        double least = double.MaxValue,
            largest = 0,
            pull = 0,
            lowest = slopes[Vectors.IndexOfMin(slopes)];
        foreach (double scale in scales)
            (least, largest) = (scale > 0 ? Math.Min(least, scale) : least, Math.Max(largest, scale));
        for (int j = 0; j < scales.Length; j++)
        {
            scales[j] = largest > 0 ? 1 / Math.Max(scales[j] > 0 ? scales[j] : 0.1 * least / scales.Length, 1e-30 * largest) : 1;
            pull = Math.Max(pull, slopes[j] - lowest);
        }

        if (!(_length > 0))
            _length = hull.HasDiagonal && largest > 0 ? 1 : 1 / pull;
    }

    /// <summary>targetⱼ = weightⱼ − length·(slopeⱼ − μ)/scaleⱼ within its range, with the μ that makes them sum to 1.</summary>
    [MethodImpl(Simd.Hot)]
    private void Propose(ReadOnlySpan<double> slopes, ReadOnlySpan<double> weights, Span<double> target)
    {
        // Taking most of μ out first leaves the projection a short shift, which rounds less.
        double mean = point.Ranges.CommonSlope(weights, slopes);
        for (int j = 0; j < target.Length; j++)
            target[j] = weights[j] - _length * (slopes[j] - mean) * _inverseScales[j];

        // Where the step was too long to project exactly, staying put fails the line search, and the length starts afresh.
        if (!_projection!.Project(target, _inverseScales.AsSpan(0, target.Length)))
            weights.CopyTo(target);

        _squaredMove = 0;
        for (int j = 0; j < target.Length; j++)
        {
            _squaredMove += (target[j] - weights[j]) * (target[j] - weights[j]) / _inverseScales[j];
        }
    }
}
