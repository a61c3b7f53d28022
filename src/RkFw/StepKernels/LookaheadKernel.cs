using System.Numerics.Tensors;

namespace RkFw;

/// <summary>One step of <see cref="Lookahead"/> on the caller's spans, with no allocation, no delegate and no thread.</summary>
public static class LookaheadKernel
{
    /// <inheritdoc cref="VanillaKernel.ScratchLength"/>
    public static int ScratchLength(int n) => VanillaKernel.ScratchLength(n);

    /// <summary>s = LMO(∇f(x)), s̄ ← s̄ + γ(k)(s − s̄), z ← z + γ(k)(s̄ − z), then x ← z + γ(k + 1)(s̄ − z), with γ(k) = c/(c + k).</summary>
    /// <param name="problem">The gradient and the oracle.</param>
    /// <param name="x">A point of the region, which is moved.</param>
    /// <param name="average">s̄. Start it as a copy of x, and keep it between steps.</param>
    /// <param name="behind">z. Start it as a copy of x, and keep it between steps.</param>
    /// <param name="scratch">At least <see cref="ScratchLength"/> entries. They keep nothing between steps.</param>
    /// <param name="k">The schedule's index, usually from 1. Below 0 a step can leave the region.</param>
    /// <param name="c">The schedule's constant.</param>
    /// <returns>The gap at x before the step.</returns>
    /// <exception cref="ArgumentException">A length is wrong, the spans overlap, or c or c + k is not positive. Nothing was written.</exception>
    public static double Step<TProblem>(
        ref TProblem problem,
        Span<double> x,
        Span<double> average,
        Span<double> behind,
        Span<double> scratch,
        double k,
        double c = 2
    )
        where TProblem : IProblem, allows ref struct
    {
        KernelArguments.Check(x, scratch, ScratchLength(x.Length), k, c);
        KernelArguments.CheckState(average, x, scratch);
        KernelArguments.CheckState(behind, x, scratch);
        KernelArguments.CheckState(behind, x, average);

        Span<double> gradient = scratch[..x.Length],
            vertex = scratch.Slice(x.Length, x.Length);
        problem.Gradient(x, gradient);
        problem.Vertex(gradient, vertex);
        double gap = TensorPrimitives.Dot(gradient, x) - TensorPrimitives.Dot(gradient, vertex);

        double gamma = c / (c + k);
        TensorPrimitives.Lerp(average, vertex, gamma, average);
        TensorPrimitives.Lerp(behind, average, gamma, behind);
        TensorPrimitives.Lerp(behind, average, c / (c + k + 1), x);
        return gap;
    }
}
