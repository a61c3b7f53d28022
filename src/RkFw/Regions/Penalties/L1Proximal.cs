using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The proximal map of λ Σ weightⱼ|xⱼ| within some bounds, which is soft thresholding and then clamping.</summary>
internal sealed class L1Proximal(double lambda, double[] weights, Bounds bounds) : Projection
{
    public override bool Project(Span<double> point, ReadOnlySpan<double> inverseMetric) => Proximal(point, inverseMetric, length: 0);

    [MethodImpl(Simd.Hot)]
    public override bool Proximal(Span<double> point, ReadOnlySpan<double> inverseMetric, double length)
    {
        for (int j = 0; j < point.Length; j++)
        {
            double threshold = length * inverseMetric[j] * lambda * weights[j];
            point[j] = Math.Clamp(point[j] - Math.Clamp(point[j], -threshold, threshold), bounds.Lower[j], bounds.Upper[j]);
        }

        return Vectors.IndexOfNonFinite(point) < 0;
    }

    [MethodImpl(Simd.Hot)]
    public override double PenaltyChange(ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        double change = 0;
        for (int j = 0; j < from.Length; j++)
            change += weights[j] * (Math.Abs(to[j]) - Math.Abs(from[j]));
        return lambda * change;
    }

    [MethodImpl(Simd.Hot)]
    public override void DescribeFace(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, int offset, Face face)
    {
        face.Lambda = lambda;
        for (int j = 0; j < x.Length; j++)
        {
            if (x[j] != 0 && x[j] > bounds.Lower[j] && x[j] < bounds.Upper[j])
                face.Add(offset + j, Math.CopySign(weights[j], x[j]));
        }
    }

    /// <summary>An entry that the step takes through 0 stays there.</summary>
    public override bool Retract(ReadOnlySpan<double> from, Span<double> to, ReadOnlySpan<double> inverseMetric)
    {
        for (int j = 0; j < to.Length; j++)
            to[j] = to[j] < 0 == from[j] < 0 ? to[j] : 0;
        return Project(to, inverseMetric);
    }
}
