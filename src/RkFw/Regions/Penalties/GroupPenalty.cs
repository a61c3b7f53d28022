namespace RkFw;

/// <summary>
/// The group lasso in its penalised form: in place of a region, it adds λ times the weighted sum of the groups' 2-norms to the objective.
/// <see cref="Solution.Value"/> includes that term. It needs the default method.
/// </summary>
/// <param name="groups">A label for each coordinate. Those with equal labels form a group.</param>
/// <param name="lambda">λ, from 0 up.</param>
/// <param name="weights">One for each group, in the rising order of their labels; all 1 if left out.</param>
/// <exception cref="ArgumentException">λ is negative, a weight is not positive, or there is not one for each group.</exception>
public sealed class GroupPenalty(ReadOnlySpan<int> groups, double lambda, ReadOnlySpan<double> weights = default) : Region
{
    internal override Penalty Penalty { get; } = new(Require.Size(lambda), new GroupNormBall(groups, 1, weights));

    internal override int? Dimension { get; } = groups.Length;

    internal override bool IsCompact => false;

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom) => Penalty.Solve(gradient, atom);

    internal override bool? Contains(ReadOnlySpan<double> x) => true;
}
