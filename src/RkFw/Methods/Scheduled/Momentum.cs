using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// The momentum baseline of Li et al.: y = (1 − δ)x + δv, θ ← (1 − δ)θ + δ∇f(y), v = LMO(θ), x ← (1 − δ)x + δv,
/// from θ = 0 and v = x₀. δ is the schedule's γ, which by default is their 2/(k + 3) from k = 0.
/// </summary>
/// <remarks>A step takes two gradients: one at y, and one at x for the gap.</remarks>
public sealed class Momentum : Method
{
    internal override IMethodState Begin(Run run)
    {
        var y = run.X.Copy();
        var v = run.NewAtom();
        double[] theta = new double[y.X.Length];
        return Repeat(() =>
        {
            double delta = run.Schedule.Gamma();
            if (run.Iteration > 0)
                y.Combine(1 - delta, run.X, [v], [delta]);
            Vectors.Lerp(theta, run.GradientAt(y), delta, theta);
            return run.Moves.Towards(run.Oracle(theta, v), delta);
        });
    }
}
