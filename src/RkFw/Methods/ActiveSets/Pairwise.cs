namespace RkFw;

/// <summary>
/// Pairwise Frank-Wolfe: moves weight from the worst active atom straight to the oracle's, and leaves all others as they are.
/// </summary>
public sealed class Pairwise : Method
{
    internal override StepRule RuleFor(StepOptions options) => LineSearchRule(options);

    internal override IMethodState Begin(Run run)
    {
        var moves = new ActiveSetMoves(run);
        return moves.Repeat(() =>
        {
            moves.Rank();
            return moves.Transfer(moves.Worst, moves.Vertex()) || moves.Towards(moves.Vertex());
        });
    }
}
