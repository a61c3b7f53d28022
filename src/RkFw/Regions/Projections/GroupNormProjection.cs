using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The set on which the weighted 2-norms of some groups sum to at most a radius. One group makes the Euclidean ball.</summary>
internal sealed class GroupNormProjection(int[][] groups, double[] weights, double radius) : Projection
{
    /// <summary>
    /// The boundary is round, so a step that is cut short ends just inside it, and a Newton step that ignored it would overshoot. It still
    /// counts within the first share of the radius, while f pushes outwards with the second share of what it last did there.
    /// </summary>
    private const double NearBoundary = 0.01,
        StillPushing = 0.25;

    private readonly L1Projection _normsProjection = L1Projection.Capped(weights, double.PositiveInfinity, radius, signed: false);
    private readonly double[] _norms = new double[groups.Length],
        _before = new double[groups.Length],
        _inverseMetric = new double[groups.Length];
    private double _boundaryMultiplier;

    /// <summary>Whether the face last described lies in the boundary.</summary>
    private bool _isTight;

    /// <summary>x as one atom of each group that is not 0, and the origin.</summary>
    public static Mixture Decompose(int[][] groups, double[] weights, double radius, double[] x)
    {
        List<(Atom, double)> shares = [];
        foreach (var (group, weight) in groups.Zip(weights))
        {
            double norm = Math.Sqrt(Dot(x, x, group));
            if (norm == 0)
                continue;
            var atom = new Atom(x.Length);
            foreach (int j in group)
                atom.Add(j, radius / weight * (x[j] / norm));
            shares.Add((atom, weight * norm / radius));
        }

        return Mixture.Padded(shares, x.Length, withOrigin: true);
    }

    [MethodImpl(Simd.Hot)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b, int[] group)
    {
        double sum = 0;
        foreach (int j in group)
            sum += a[j] * b[j];
        return sum;
    }

    /// <summary>Gives each coordinate its group's mean stiffness.</summary>
    public static void Equalise(int[][] groups, Span<double> inverseMetric)
    {
        foreach (int[] group in groups)
        {
            double stiffness = 0;
            foreach (int j in group)
                stiffness += 1 / inverseMetric[j];
            foreach (int j in group)
                inverseMetric[j] = group.Length / stiffness;
        }
    }

    public override void EqualiseMetric(Span<double> inverseMetric) => Equalise(groups, inverseMetric);

    public override bool Project(Span<double> point, ReadOnlySpan<double> inverseMetric)
    {
        Measure(point, _norms, inverseMetric);
        return _normsProjection.Project(_norms, _inverseMetric) && Resize(point);
    }

    [MethodImpl(Simd.Hot)]
    public override void DescribeFace(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, int offset, Face face)
    {
        Measure(x, _norms, []);
        double multiplier = Math.Max(0, -Vectors.Dot(gradient, x) / radius);
        bool isOnBoundary = _normsProjection.IsTight(_norms),
            isNear = Vectors.Dot(_norms, weights) > (1 - NearBoundary) * radius;
        _boundaryMultiplier = isOnBoundary ? multiplier : _boundaryMultiplier;
        _isTight = isOnBoundary || (isNear && _boundaryMultiplier > 0 && multiplier > StillPushing * _boundaryMultiplier);

        int start = face.Count;
        for (int g = 0; g < groups.Length; g++)
        {
            if (_isTight && _norms[g] == 0)
                continue;
            int first = face.Count;
            foreach (int j in groups[g])
                face.Add(offset + j, _isTight ? weights[g] * x[j] / _norms[g] : 0);
            if (_isTight)
                face.CurvedParts.Add((first..face.Count, multiplier * weights[g] / _norms[g], weights[g] * weights[g]));
        }

        face.AddEquationFrom(start);
    }

    [MethodImpl(Simd.Hot)]
    public override bool Retract(ReadOnlySpan<double> from, Span<double> to, ReadOnlySpan<double> inverseMetric)
    {
        if (!_isTight)
            return Project(to, inverseMetric);

        // Each group takes the step's direction, and the length that its part along the old direction gives. A group that the
        // step takes through 0 stays there.
        Measure(from, _before, []);
        Measure(to, _norms, inverseMetric);
        for (int g = 0; g < groups.Length; g++)
            _norms[g] = _before[g] == 0 ? 0 : Dot(from, to, groups[g]) / _before[g];
        return _normsProjection.ProjectOnOuterFace(_before, _norms, _inverseMetric) && Resize(to);
    }

    private void Measure(ReadOnlySpan<double> x, double[] norms, ReadOnlySpan<double> inverseMetric)
    {
        for (int g = 0; g < groups.Length; g++)
        {
            norms[g] = Math.Sqrt(Dot(x, x, groups[g]));
            if (!inverseMetric.IsEmpty)
                _inverseMetric[g] = inverseMetric[groups[g][0]];
        }
    }

    /// <summary>Gives each group the norm chosen for it. False if one that is 0 should have any.</summary>
    [MethodImpl(Simd.Hot)]
    private bool Resize(Span<double> point)
    {
        for (int g = 0; g < groups.Length; g++)
        {
            double factor = _norms[g] == 0 ? 0 : _norms[g] / Math.Sqrt(Dot(point, point, groups[g]));
            if (!double.IsFinite(factor))
                return false;
            foreach (int j in groups[g])
                point[j] = factor == 0 ? 0 : factor * point[j];
        }

        return true;
    }
}
