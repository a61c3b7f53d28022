namespace RkFw;

/// <summary>The classical method: s = LMO(∇f(x)), then x ← x + γ(s − x).</summary>
public sealed class Vanilla : Method
{
    internal override IMethodState Begin(Run run) => Repeat(() => run.Moves.Towards(run.Vertex, run.Schedule.Gamma()));
}
