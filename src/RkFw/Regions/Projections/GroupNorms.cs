using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The set on which the 2-norms of some groups sum to at most a radius. One group makes the Euclidean ball.</summary>
internal sealed class GroupNorms(int[][] groups, double radius) : Projection
{
    private readonly Budget _budget = new(Vectors.Filled(groups.Length, 1), double.PositiveInfinity, radius, signed: false);
    private readonly double[] _norms = new double[groups.Length],
        _before = new double[groups.Length],
        _mobility = new double[groups.Length];

    public override double? BallRadius => groups.Length == 1 ? radius : null;

    /// <summary>x as one atom of each group that is not 0, and the origin.</summary>
    public static Mixture Decompose(int[][] groups, double radius, double[] x)
    {
        List<(Atom, double)> shares = [];
        foreach (int[] group in groups)
        {
            double norm = Math.Sqrt(Dot(x, x, group));
            if (norm == 0)
                continue;
            var atom = new Atom(x.Length);
            foreach (int j in group)
                atom.Add(j, radius * (x[j] / norm));
            shares.Add((atom, norm / radius));
        }

        return Mixture.Padded(shares, x.Length, withOrigin: true);
    }

    [MethodImpl(Sweep.Hot)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b, int[] group)
    {
        double sum = 0;
        foreach (int j in group)
            sum += a[j] * b[j];
        return sum;
    }

    public override void Balance(Span<double> mobility)
    {
        foreach (int[] group in groups)
        {
            double stiffness = 0;
            foreach (int j in group)
                stiffness += 1 / mobility[j];
            foreach (int j in group)
                mobility[j] = group.Length / stiffness;
        }
    }

    public override bool Project(Span<double> point, ReadOnlySpan<double> mobility)
    {
        Measure(point, _norms, mobility);
        return _budget.Project(_norms, _mobility) && Resize(point);
    }

    [MethodImpl(Sweep.Hot)]
    public override void Describe(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, int offset, Face face)
    {
        Measure(x, _norms, []);
        bool isTight = _budget.IsTight(_norms);
        double multiplier = Math.Max(0, -Vectors.Dot(gradient, x) / radius);
        int start = face.Count;
        for (int g = 0; g < groups.Length; g++)
        {
            if (isTight && _norms[g] == 0)
                continue;
            int first = face.Count;
            foreach (int j in groups[g])
                face.Add(offset + j, isTight ? x[j] / _norms[g] : 0);
            if (isTight)
                face.Bends.Add((first..face.Count, multiplier / _norms[g]));
        }

        face.CutFrom(start);
    }

    [MethodImpl(Sweep.Hot)]
    public override bool Retract(ReadOnlySpan<double> from, Span<double> to, ReadOnlySpan<double> mobility)
    {
        Measure(from, _before, []);
        if (!_budget.IsTight(_before))
            return Project(to, mobility);

        // Each group takes the step's direction, and the length that its part along the old direction gives. A group that the
        // step takes through 0 stays there.
        Measure(to, _norms, mobility);
        for (int g = 0; g < groups.Length; g++)
            _norms[g] = _before[g] == 0 ? 0 : Dot(from, to, groups[g]) / _before[g];
        return _budget.Retract(_before, _norms, _mobility) && Resize(to);
    }

    private void Measure(ReadOnlySpan<double> x, double[] norms, ReadOnlySpan<double> mobility)
    {
        for (int g = 0; g < groups.Length; g++)
        {
            norms[g] = Math.Sqrt(Dot(x, x, groups[g]));
            if (!mobility.IsEmpty)
                _mobility[g] = mobility[groups[g][0]];
        }
    }

    /// <summary>Gives each group the norm chosen for it. False if one that is 0 should have any.</summary>
    [MethodImpl(Sweep.Hot)]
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
