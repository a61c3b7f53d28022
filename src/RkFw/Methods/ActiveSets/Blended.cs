namespace RkFw;

/// <summary>
/// Blended pairwise Frank-Wolfe: moves weight from the worst active atom to the best while that gains as much as the gap,
/// and only then takes in the oracle's atom. It keeps the active set small.
/// </summary>
public sealed class Blended : Method
{
    internal override StepRule RuleFor(StepOptions options) => LineSearchRule(options);

    internal override IMethodState Begin(Run run)
    {
        var moves = new ActiveSetMoves(run);
        return moves.Repeat(() =>
        {
            moves.Rank();
            return (moves.LocalGap >= run.Gap && moves.Transfer(moves.Worst, moves.Best)) || moves.Towards(moves.Vertex());
        });
    }
}
