using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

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
        VanillaKernel<double>.Check(x, scratch, k, c);
        Span<double> gradient = scratch[..x.Length];
        problem.Gradient(x, gradient);
        problem.Vertex(gradient, scratch.Slice(x.Length, x.Length));
        return VanillaKernel<double>.Move(x, scratch, k, c);
    }
}

/// <summary><see cref="VanillaKernel"/> on floats, or on any other floating-point type.</summary>
/// <typeparam name="T">The type of a vector's entries. Step sizes are worked out in doubles, and rounded once.</typeparam>
[SuppressMessage("Design", "CA1000", Justification = "C# cannot infer the type of the entries from that of the problem.")]
public static class VanillaKernel<T>
    where T : IFloatingPointIeee754<T>
{
    /// <inheritdoc cref="VanillaKernel.ScratchLength"/>
    public static int ScratchLength(int n) => VanillaKernel.ScratchLength(n);

    /// <inheritdoc cref="VanillaKernel.Step"/>
    public static T Step<TProblem>(ref TProblem problem, Span<T> x, Span<T> scratch, double k, double c = 2)
        where TProblem : IProblem<T>, allows ref struct
    {
        Check(x, scratch, k, c);
        Span<T> gradient = scratch[..x.Length];
        problem.Gradient(x, gradient);
        problem.Vertex(gradient, scratch.Slice(x.Length, x.Length));
        return Move(x, scratch, k, c);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void Check(Span<T> x, Span<T> scratch, double k, double c)
    {
        KernelArguments.Check(x, scratch, ScratchLength(x.Length), k, c);
    }

    /// <summary>The step, once the scratch holds the gradient and the vertex.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static T Move(Span<T> x, Span<T> scratch, double k, double c)
    {
        Span<T> gradient = scratch[..x.Length],
            direction = scratch.Slice(x.Length, x.Length);
        TensorPrimitives.Subtract(direction, x, direction);
        T gap = -TensorPrimitives.Dot<T>(gradient, direction);
        TensorPrimitives.MultiplyAdd(direction, T.CreateTruncating(c / (c + k)), x, x);
        return gap;
    }
}
