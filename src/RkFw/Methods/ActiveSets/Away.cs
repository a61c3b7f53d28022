namespace RkFw;

/// <summary>
/// Away-step Frank-Wolfe: steps away from the worst active atom when that descends more steeply than a step towards
/// the oracle's. It converges linearly on polytopes, for strongly convex functions.
/// </summary>
public sealed class Away : Method
{
    internal override StepRule RuleFor(StepOptions options) => LineSearchRule(options);

    internal override IMethodState Begin(Run run)
    {
        var moves = new ActiveSetMoves(run);
        return moves.Repeat(() =>
        {
            moves.Rank();
            return (moves.AwayGap > run.Gap && moves.AwayFrom(moves.Worst)) || moves.Towards(moves.Vertex());
        });
    }
}
