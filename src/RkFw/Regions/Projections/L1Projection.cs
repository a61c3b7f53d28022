using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The set Σ weightⱼ|xⱼ| ≤ total, within some bounds.</summary>
internal sealed class L1Projection : Projection
{
    private readonly double[] _weights,
        _lower,
        _upper,
        _sizes;
    private readonly double _total;

    /// <summary>The range of each |xⱼ| in the orthant at hand.</summary>
    private readonly double[] _least,
        _most;
    private readonly BoxProjection _onBoundary;

    public L1Projection(double[] weights, Bounds bounds, double total)
    {
        (_weights, _lower, _upper, _total) = (weights, bounds.Lower, bounds.Upper, total);
        (_sizes, _least, _most) = (new double[weights.Length], new double[weights.Length], new double[weights.Length]);
        for (int j = 0; j < weights.Length; j++)
            _least[j] = Math.Abs(bounds.Nearest(j));
        _onBoundary = new(_least, _most, weights, total);
    }

    /// <summary>With |xⱼ| ≤ cap, and x ≥ 0 unless it is signed.</summary>
    public static L1Projection Capped(double[] weights, double cap, double total, bool signed) =>
        new(weights, new(Vectors.Filled(weights.Length, signed ? -cap : 0), Vectors.Filled(weights.Length, cap)), total);

    public override bool Project(Span<double> point, ReadOnlySpan<double> inverseMetric) =>
        Project(point, point, inverseMetric, isTight: false);

    [MethodImpl(Simd.Hot)]
    public override void DescribeFace(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, int offset, Face face)
    {
        int start = face.Count;
        bool isTight = IsTight(x);
        for (int j = 0; j < x.Length; j++)
        {
            if (x[j] > _lower[j] && x[j] < _upper[j] && (x[j] != 0 || !isTight))
                face.Add(offset + j, isTight ? Math.CopySign(_weights[j], x[j]) : 0);
        }

        face.AddEquationFrom(start);
    }

    public override bool Retract(ReadOnlySpan<double> from, Span<double> to, ReadOnlySpan<double> inverseMetric) =>
        IsTight(from) ? ProjectOnOuterFace(from, to, inverseMetric) : Project(to, inverseMetric);

    /// <summary>Projects onto the face where the 1-norm is at its bound, in the orthant of some signs.</summary>
    public bool ProjectOnOuterFace(ReadOnlySpan<double> signs, Span<double> point, ReadOnlySpan<double> inverseMetric) =>
        Project(signs, point, inverseMetric, isTight: true);

    /// <summary>Whether the 1-norm is at its bound, but for the rounding of its sum.</summary>
    public bool IsTight(ReadOnlySpan<double> x) => Vectors.DotOfMagnitudes(x, _weights) >= _total * (1 - 1e-13);

    /// <summary>Projects onto the orthant of some signs, and onto its outer face if asked to or if the 1-norm is above its bound.</summary>
    [MethodImpl(Simd.Hot)]
    private bool Project(ReadOnlySpan<double> signs, Span<double> point, ReadOnlySpan<double> inverseMetric, bool isTight)
    {
        double norm = 0;
        for (int j = 0; j < point.Length; j++)
        {
            (_sizes[j], _most[j]) = IsNegative(j, signs[j]) ? (-point[j], -_lower[j]) : (point[j], _upper[j]);
            norm += _weights[j] * Math.Clamp(_sizes[j], _least[j], _most[j]);
        }

        if (!double.IsFinite(norm) || ((isTight || norm > _total) && !_onBoundary.Project(_sizes, inverseMetric)))
            return false;

        for (int j = 0; j < point.Length; j++)
        {
            double size = Math.Clamp(_sizes[j], _least[j], _most[j]);
            point[j] = IsNegative(j, signs[j]) && size > 0 ? -size : size;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsNegative(int j, double sign) => _lower[j] < 0 && (sign < 0 || _upper[j] <= 0);
}
