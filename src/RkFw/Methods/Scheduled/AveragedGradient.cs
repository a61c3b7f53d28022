using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// A baseline that averages gradients, not atoms: ḡ ← ḡ + γ(∇f(x) − ḡ), then x ← x + γ(LMO(ḡ) − x), with ḡ starting at ∇f(x₀).
/// </summary>
public sealed class AveragedGradient : Method
{
    internal override IMethodState Begin(Run run)
    {
        double[] average = [.. run.X.Gradient];
        var atom = run.NewAtom();
        return Repeat(() =>
        {
            double gamma = run.Schedule.Gamma();
            Vectors.Lerp(average, run.X.Gradient, gamma, average);
            return run.Moves.Towards(run.Oracle(average, atom), gamma);
        });
    }
}
