namespace RkFw;

/// <summary>
/// The group lasso in its penalised form: in place of a region, it adds λ times the weighted sum of the groups' 2-norms to the objective.
/// <see cref="Solution.Value"/> includes that term. It needs the default method.
/// </summary>
public sealed class GroupPenalty : Region
{
    /// <summary>Creates the penalty.</summary>
    /// <param name="groups">A label for each coordinate. Those with equal labels form a group.</param>
    /// <param name="lambda">λ, from 0 up.</param>
    /// <param name="weights">One for each group, in the rising order of their labels; all 1 if left out.</param>
    /// <exception cref="ArgumentException">λ is negative, a weight is not positive, or there is not one for each group.</exception>
    public GroupPenalty(ReadOnlySpan<int> groups, double lambda, ReadOnlySpan<double> weights = default)
        : this(lambda, new GroupNormBall(groups, 1, weights)) { }

    internal GroupPenalty(double lambda, GroupNormBall ball) => (Penalty, Dimension) = (new(Require.Size(lambda), ball), ball.Dimension);

    internal override Penalty Penalty { get; }

    internal override int? Dimension { get; }

    internal override bool IsCompact => false;

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom) => Penalty.Solve(gradient, atom);

    internal override bool? Contains(ReadOnlySpan<double> x) => true;
}
