using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The range of each active atom's weight. It is from 0 up, unless limits cut the axes.</summary>
internal sealed class WeightRanges(ActiveSet set) : Ranges([], [])
{
    /// <summary>The ranges are narrowed by this share, so that rounding takes no entry of x past its limit.</summary>
    private const double Inset = 1e-15;

    /// <summary>A weight that a change of radius has left this near to a bound is at it.</summary>
    private const double Rounding = 1e-13;

    private double[] _lower = [],
        _upper = [];

    public bool AreLimited { get; private set; }

    public override bool SumToOne => true;

    /// <summary>Follows the set, after it has changed.</summary>
    [MethodImpl(Simd.Hot)]
    public void Update(Bounds? bounds)
    {
        AreLimited = bounds is not null;
        Vectors.Reserve(ref _lower, set.Count).Clear();
        Vectors.Reserve(ref _upper, set.Count).Fill(double.PositiveInfinity);
        (Lower, Upper) = (_lower, _upper);
        for (int i = 0; i < set.Count && bounds is not null; i++)
        {
            if (set.Atoms[i].Axis is not (>= 0 and int j))
                continue;

            double entry = set.Atoms[i].Values[0];
            _upper[i] = (entry > 0 ? bounds.Upper[j] : bounds.Lower[j]) / entry * (1 - Inset);
            _lower[i] = Math.Min(Math.Abs(bounds.Nearest(j) / entry) * (1 + Inset), _upper[i]);
            if (set.Weights[i] <= _lower[i] * (1 + Rounding))
                set.Weights[i] = _lower[i];
            else if (set.Weights[i] >= _upper[i] * (1 - Rounding))
                set.Weights[i] = _upper[i];
        }
    }

    /// <summary>The least of slopes · weights over all the allowed weights.</summary>
    [MethodImpl(Simd.Hot)]
    public double Least(ReadOnlySpan<double> slopes)
    {
        if (!AreLimited)
            return slopes[Vectors.IndexOfMin(slopes)];

        // The origin, whose slope is 0, takes whatever weight is left.
        using Scratch gains = new(slopes.Length),
            shares = new(slopes.Length);
        var lower = _lower.AsSpan(0, slopes.Length);
        for (int i = 0; i < slopes.Length; i++)
            (gains.Span[i], shares.Span[i]) = (-slopes[i], _upper[i] - lower[i]);
        Knapsack.Fill(gains.Span, shares.Span, Math.Max(0, 1 - Vectors.Sum(lower)));
        return Vectors.Dot(slopes, lower) + Vectors.Dot(slopes, shares.Span);
    }

    /// <remarks>If no weight is inside, it is the greatest slope of one that can fall.</remarks>
    [MethodImpl(Simd.Hot)]
    public override double CommonSlope(ReadOnlySpan<double> weights, ReadOnlySpan<double> slopes)
    {
        if (!AreLimited)
            return Vectors.Dot(weights, slopes);

        double sum = 0,
            total = 0,
            greatest = double.MinValue;
        for (int i = 0; i < weights.Length; i++)
        {
            if (IsInside(i, weights[i]))
                (sum, total) = (sum + weights[i] * slopes[i], total + weights[i]);
            else if (weights[i] > _lower[i])
                greatest = Math.Max(greatest, slopes[i]);
        }

        return total > 0 ? sum / total : greatest;
    }
}
