namespace RkFw;

/// <summary>
/// The set on which the 2-norms of the groups sum to at most radius. An atom lies in one group, so whole groups stay zero.
/// </summary>
public sealed class GroupNormBall : Region
{
    private readonly int[][] _groups;
    private readonly double _radius;

    /// <summary>Creates the ball.</summary>
    /// <param name="groups">A label for each coordinate. Those with equal labels form a group.</param>
    /// <param name="radius">The bound on the sum of norms.</param>
    /// <exception cref="ArgumentOutOfRangeException">The radius is negative or not finite.</exception>
    public GroupNormBall(ReadOnlySpan<int> groups, double radius)
    {
        _groups = [.. groups.ToArray().Index().GroupBy(entry => entry.Item, entry => entry.Index).Select(group => group.ToArray())];
        (_radius, Dimension) = (Require.Size(radius), groups.Length);
    }

    internal override int? Dimension { get; }

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        var scaled = Scratch(atom);
        Vectors.Rescale(gradient, scaled);
        int[] best = [];
        double largest = 0;
        foreach (int[] group in _groups)
        {
            if (Norm(scaled, group) is var norm && norm > largest)
                (best, largest) = (group, norm);
        }

        foreach (int j in best)
            atom.Add(j, -_radius * (scaled[j] / largest));
    }

    internal override bool? Contains(ReadOnlySpan<double> x)
    {
        double[] scaled = new double[x.Length];
        return Vectors.Rescale(x, scaled) * _groups.Sum(group => Norm(scaled, group)) <= _radius * (1 + Margin);
    }

    internal override Projection NewProjection(int dimension) => new GroupNorms(_groups, _radius);

    internal override Mixture Decompose(double[] x) => GroupNorms.Decompose(_groups, _radius, x);

    private static double Norm(ReadOnlySpan<double> x, int[] group) => Math.Sqrt(GroupNorms.Dot(x, x, group));
}
