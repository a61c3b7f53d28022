using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Proposes weights by a projected gradient step on the simplex, scaled by the Hessian's diagonal, with Barzilai and Borwein's
/// length.
/// </summary>
internal sealed class SpectralGradient
{
    private double[] _inverseScales = [];
    private double _length,
        _squaredMove;

    [MethodImpl(Sweep.Hot)]
    public void Begin(Hull hull, ReadOnlySpan<double> slopes)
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

    /// <summary>targetⱼ = max(0, weightⱼ − length·(slopeⱼ − μ)/scaleⱼ), with the μ that makes them sum to 1.</summary>
    [MethodImpl(Sweep.Hot)]
    public void Propose(ReadOnlySpan<double> slopes, ReadOnlySpan<double> weights, Span<double> target)
    {
        // Michelot's algorithm: solve for μ as if no bound held, fix at 0 what falls below, and repeat.
        double mean = Vectors.Dot(weights, slopes),
            total = 0;
        target.Fill(1);
        bool fixedMore = true;
        while (fixedMore)
        {
            double released = 0,
                pull = 0,
                mobility = 0;
            for (int j = 0; j < target.Length; j++)
            {
                if (target[j] > 0)
                    (pull, mobility) = (pull + (slopes[j] - mean) * _inverseScales[j], mobility + _inverseScales[j]);
                else
                    released += weights[j];
            }

            double shift = (pull + released / _length) / mobility;
            (fixedMore, total) = (false, 0);
            for (int j = 0; j < target.Length; j++)
            {
                if (target[j] > 0)
                {
                    total += target[j] = double.MaxNumber(0, weights[j] - _length * (slopes[j] - mean - shift) * _inverseScales[j]);
                    fixedMore |= target[j] == 0;
                }
            }
        }

        _squaredMove = 0;
        for (int j = 0; j < target.Length; j++)
        {
            target[j] = total > 0 ? target[j] / total : weights[j];
            _squaredMove += (target[j] - weights[j]) * (target[j] - weights[j]) / _inverseScales[j];
        }
    }

    /// <summary>Sets the next length from the rise in slope over the share of the last proposal that was taken.</summary>
    public void Learn(double share, double rise) =>
        _length = Math.Min(rise > 0 ? share * share * _squaredMove / rise : double.MaxValue, 1e4 * _length);

    public void Forget() => _length = 0;
}
