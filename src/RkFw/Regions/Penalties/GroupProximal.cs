using System.Runtime.CompilerServices;
using static RkFw.GroupNormProjection;

namespace RkFw;

/// <summary>The proximal map of λ times the weighted sum of some groups' 2-norms, which is block soft thresholding.</summary>
internal sealed class GroupProximal(double lambda, int[][] groups, double[] weights) : Projection
{
    public override void EqualiseMetric(Span<double> inverseMetric) => Equalise(groups, inverseMetric);

    public override bool Project(Span<double> point, ReadOnlySpan<double> inverseMetric) => Vectors.IndexOfNonFinite(point) < 0;

    [MethodImpl(Simd.Hot)]
    public override bool Proximal(Span<double> point, ReadOnlySpan<double> inverseMetric, double length)
    {
        for (int g = 0; g < groups.Length; g++)
        {
            double norm = Math.Sqrt(Dot(point, point, groups[g])),
                threshold = length * inverseMetric[groups[g][0]] * lambda * weights[g];
            foreach (int j in groups[g])
                point[j] = norm <= threshold ? 0 : point[j] * (1 - threshold / norm);
        }

        return Project(point, inverseMetric);
    }

    /// <summary>‖b‖ − ‖a‖ is taken as (b − a) · (b + a)/(‖b‖ + ‖a‖), which keeps its digits for a short move.</summary>
    [MethodImpl(Simd.Hot)]
    public override double PenaltyChange(ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        double change = 0;
        for (int g = 0; g < groups.Length; g++)
        {
            double difference = 0;
            foreach (int j in groups[g])
                difference += (to[j] - from[j]) * (to[j] + from[j]);
            if (difference != 0)
                change += weights[g] * difference / (Math.Sqrt(Dot(to, to, groups[g])) + Math.Sqrt(Dot(from, from, groups[g])));
        }

        return lambda * change;
    }

    [MethodImpl(Simd.Hot)]
    public override void DescribeFace(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, int offset, Face face)
    {
        face.Lambda = lambda;
        for (int g = 0; g < groups.Length; g++)
        {
            double norm = Math.Sqrt(Dot(x, x, groups[g]));
            if (norm == 0)
                continue;

            int first = face.Count;
            foreach (int j in groups[g])
                face.Add(offset + j, weights[g] * x[j] / norm);
            if (groups[g].Length > 1)
                face.CurvedParts.Add((first..face.Count, lambda * weights[g] / norm, weights[g] * weights[g]));
        }
    }

    /// <summary>Each group takes the step's direction, and the length of its part along the old one. One that passes through 0 stays there.</summary>
    [MethodImpl(Simd.Hot)]
    public override bool Retract(ReadOnlySpan<double> from, Span<double> to, ReadOnlySpan<double> inverseMetric)
    {
        foreach (int[] group in groups)
        {
            double overlap = Dot(from, to, group),
                factor = overlap > 0 ? overlap / Math.Sqrt(Dot(from, from, group)) / Math.Sqrt(Dot(to, to, group)) : 0;
            foreach (int j in group)
                to[j] *= factor;
        }

        return Project(to, inverseMetric);
    }
}
