using System.Numerics.Tensors;

namespace RkFw;

/// <summary>One step of <see cref="Averaged"/> on the caller's spans, with no allocation, no delegate and no thread.</summary>
public static class AveragedKernel
{
    /// <inheritdoc cref="VanillaKernel.ScratchLength"/>
    public static int ScratchLength(int n) => VanillaKernel.ScratchLength(n);

    /// <summary>s = LMO(∇f(x)), s̄ ← s̄ + γᵖ(s − s̄), then x ← x + γ(s̄ − x), with γ = c/(c + k).</summary>
    /// <param name="problem">The gradient and the oracle.</param>
    /// <param name="x">A point of the region, which is moved.</param>
    /// <param name="average">s̄. Start it as a copy of x, and keep it between steps.</param>
    /// <param name="scratch">At least <see cref="ScratchLength"/> entries. They keep nothing between steps.</param>
    /// <param name="k">The schedule's index, usually from 1. Below 0 a step can leave the region.</param>
    /// <param name="c">The schedule's constant.</param>
    /// <param name="power">p, above 0 and at most 1.</param>
    /// <returns>The gap at x before the step.</returns>
    /// <exception cref="ArgumentException">A length is wrong, the spans overlap, or a number is out of range. Nothing was written.</exception>
    public static double Step<TProblem>(
        ref TProblem problem,
        Span<double> x,
        Span<double> average,
        Span<double> scratch,
        double k,
        double c = 2,
        double power = 1
    )
        where TProblem : IProblem, allows ref struct
    {
        KernelArguments.Check(x, scratch, ScratchLength(x.Length), k, c);
        KernelArguments.CheckState(average, x, scratch);
        if (power is not (> 0 and <= 1))
            throw new ArgumentOutOfRangeException(nameof(power), "power must be above 0 and at most 1.");

        Span<double> gradient = scratch[..x.Length],
            vertex = scratch.Slice(x.Length, x.Length);
        problem.Gradient(x, gradient);
        problem.Vertex(gradient, vertex);
        double gap = TensorPrimitives.Dot(gradient, x) - TensorPrimitives.Dot(gradient, vertex);

        double gamma = c / (c + k);
        TensorPrimitives.Lerp(average, vertex, power == 1 ? gamma : Math.Pow(gamma, power), average);
        TensorPrimitives.Lerp(x, average, gamma, x);
        return gap;
    }
}
