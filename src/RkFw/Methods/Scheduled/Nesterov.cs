namespace RkFw;

/// <summary>An extrapolating baseline: y = x + (k − 1)/(k + 2) · (x − previous x), then x ← x + γ(LMO(∇f(y)) − x).</summary>
/// <remarks>x stays in the region, but y can leave it. A step takes two gradients: one at y, and one at x for the gap.</remarks>
public sealed class Nesterov : Method
{
    internal override IMethodState Begin(Run run)
    {
        Iterate previous = run.X.Copy(),
            y = run.X.Sibling();
        var atom = run.NewAtom();
        return Repeat(() =>
        {
            double k = run.Schedule.Index;
            y.Blend(run.X, previous, -(k - 1) / (k + 2));
            previous.Blend(run.X, run.X, 0);
            return run.Moves.Towards(run.Oracle(run.GradientAt(y), atom), run.Schedule.Gamma());
        });
    }
}
