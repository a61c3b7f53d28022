namespace RkFw;

/// <summary>
/// The set on which the 2-norms of the groups, each times its weight, sum to at most radius. An atom lies in one group, so whole groups
/// stay zero.
/// </summary>
public sealed class GroupNormBall : Region, INormBall
{
    private readonly int[][] _groups;
    private readonly double[] _weights;
    private readonly double _radius;

    /// <summary>Creates the ball with every weight 1.</summary>
    /// <param name="groups">A label for each coordinate. Those with equal labels form a group.</param>
    /// <param name="radius">The bound on the sum of norms.</param>
    /// <exception cref="ArgumentOutOfRangeException">The radius is negative or not finite.</exception>
    public GroupNormBall(ReadOnlySpan<int> groups, double radius)
        : this(groups, radius, weights: []) { }

    /// <summary>Creates the ball of the weighted group lasso.</summary>
    /// <param name="groups">A label for each coordinate. Those with equal labels form a group.</param>
    /// <param name="radius">The bound on the weighted sum of norms.</param>
    /// <param name="weights">One for each group, in the rising order of their labels. The root of a group's size is usual.</param>
    /// <exception cref="ArgumentException">The radius is negative, a weight is not positive, or there is not one for each group.</exception>
    public GroupNormBall(ReadOnlySpan<int> groups, double radius, ReadOnlySpan<double> weights)
    {
        var labelled = groups.ToArray().Index().GroupBy(entry => entry.Item, entry => entry.Index).ToList();
        double[] given = weights.IsEmpty ? Vectors.Filled(labelled.Count, 1) : Require.Each(weights, weight => weight > 0, "positive");
        Require.Length(given, labelled.Count, "the number of groups", nameof(weights));
        var weightOf = labelled.Select(group => group.Key).Order().Zip(given).ToDictionary();
        _groups = [.. labelled.Select(group => group.ToArray())];
        _weights = [.. labelled.Select(group => weightOf[group.Key])];
        (_radius, Dimension) = (Require.Size(radius), groups.Length);
    }

    private GroupNormBall(GroupNormBall like, double radius) =>
        (_groups, _weights, _radius, Dimension) = (like._groups, like._weights, radius, like.Dimension);

    double INormBall.Radius => _radius;

    internal override int? Dimension { get; }

    double INormBall.NormOf(ReadOnlySpan<double> x) => NormOf(x);

    double INormBall.Multiplier(ReadOnlySpan<double> gradient)
    {
        using var scaled = new Scratch(gradient.Length);
        return Vectors.Rescale(gradient, scaled.Span) * Steepest(scaled.Span).DualNorm;
    }

    Region INormBall.WithRadius(double radius) => new GroupNormBall(this, radius);

    Projection INormBall.NewProximal(double lambda, int dimension) => new GroupProximal(lambda, _groups, _weights);

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        using var scratch = new Scratch(gradient.Length);
        var scaled = scratch.Span;
        Vectors.Rescale(gradient, scaled);
        var (best, dualNorm) = Steepest(scaled);
        foreach (int j in best < 0 ? [] : _groups[best])
            atom.Add(j, -_radius / _weights[best] * (scaled[j] / (dualNorm * _weights[best])));
    }

    internal override bool? Contains(ReadOnlySpan<double> x) => NormOf(x) <= _radius * (1 + Margin);

    internal override Projection NewProjection(int dimension) => new GroupNormProjection(_groups, _weights, _radius);

    internal override Mixture Decompose(double[] x) => GroupNormProjection.Decompose(_groups, _weights, _radius, x);

    private static double Norm(ReadOnlySpan<double> x, int[] group) => Math.Sqrt(GroupNormProjection.Dot(x, x, group));

    private double NormOf(ReadOnlySpan<double> x)
    {
        using var scaled = new Scratch(x.Length);
        double size = Vectors.Rescale(x, scaled.Span),
            sum = 0;
        for (int g = 0; g < _groups.Length; g++)
            sum += _weights[g] * Norm(scaled.Span, _groups[g]);
        return size * sum;
    }

    /// <summary>The group with the largest norm for its weight; −1 if the gradient is 0.</summary>
    private (int Group, double DualNorm) Steepest(ReadOnlySpan<double> gradient)
    {
        var (best, largest) = (-1, 0.0);
        for (int g = 0; g < _groups.Length; g++)
        {
            if (Norm(gradient, _groups[g]) / _weights[g] is var norm && norm > largest)
                (best, largest) = (g, norm);
        }

        return (best, largest);
    }
}
