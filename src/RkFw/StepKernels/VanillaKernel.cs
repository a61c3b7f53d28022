using System.Numerics.Tensors;

namespace RkFw;

/// <summary>One step of <see cref="Vanilla"/> on the caller's spans, with no allocation, no delegate and no thread.</summary>
public static class VanillaKernel
{
    /// <summary>How many entries of scratch a step needs, for an x of length n.</summary>
    /// <exception cref="ArgumentOutOfRangeException">n is not positive.</exception>
    public static int ScratchLength(int n)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(n);
        return checked(2 * n);
    }

    /// <summary>s = LMO(∇f(x)), then x ← x + γ(s − x), with γ = c/(c + k).</summary>
    /// <param name="problem">The gradient and the oracle.</param>
    /// <param name="x">A point of the region, which is moved.</param>
    /// <param name="scratch">At least <see cref="ScratchLength"/> entries. They keep nothing between steps.</param>
    /// <param name="k">The schedule's index, usually from 1. Below 0 a step can leave the region.</param>
    /// <param name="c">The schedule's constant.</param>
    /// <returns>The gap at x before the step.</returns>
    /// <exception cref="ArgumentException">A length is wrong, the spans overlap, or c or c + k is not positive. Nothing was written.</exception>
    public static double Step<TProblem>(ref TProblem problem, Span<double> x, Span<double> scratch, double k, double c = 2)
        where TProblem : IProblem, allows ref struct
    {
        KernelArguments.Check(x, scratch, ScratchLength(x.Length), k, c);
        Span<double> gradient = scratch[..x.Length],
            direction = scratch.Slice(x.Length, x.Length);

        problem.Gradient(x, gradient);
        problem.Vertex(gradient, direction);
        TensorPrimitives.Subtract(direction, x, direction);
        double gap = -TensorPrimitives.Dot(gradient, direction);

        TensorPrimitives.MultiplyAdd(direction, c / (c + k), x, x);
        return gap;
    }
}
