using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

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
        LookaheadKernel<double>.Check(x, average, behind, scratch, k, c);
        Span<double> gradient = scratch[..x.Length];
        problem.Gradient(x, gradient);
        problem.Vertex(gradient, scratch.Slice(x.Length, x.Length));
        return LookaheadKernel<double>.Move(x, average, behind, scratch, k, c);
    }
}

/// <summary><see cref="LookaheadKernel"/> on floats, or on any other floating-point type.</summary>
/// <typeparam name="T">The type of a vector's entries. Step sizes are worked out in doubles, and rounded once.</typeparam>
[SuppressMessage("Design", "CA1000", Justification = "C# cannot infer the type of the entries from that of the problem.")]
public static class LookaheadKernel<T>
    where T : IFloatingPointIeee754<T>
{
    /// <inheritdoc cref="VanillaKernel.ScratchLength"/>
    public static int ScratchLength(int n) => VanillaKernel.ScratchLength(n);

    /// <inheritdoc cref="LookaheadKernel.Step"/>
    public static T Step<TProblem>(
        ref TProblem problem,
        Span<T> x,
        Span<T> average,
        Span<T> behind,
        Span<T> scratch,
        double k,
        double c = 2
    )
        where TProblem : IProblem<T>, allows ref struct
    {
        Check(x, average, behind, scratch, k, c);
        Span<T> gradient = scratch[..x.Length];
        problem.Gradient(x, gradient);
        problem.Vertex(gradient, scratch.Slice(x.Length, x.Length));
        return Move(x, average, behind, scratch, k, c);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void Check(Span<T> x, Span<T> average, Span<T> behind, Span<T> scratch, double k, double c)
    {
        KernelArguments.Check(x, scratch, ScratchLength(x.Length), k, c);
        KernelArguments.CheckState(average, x, scratch);
        KernelArguments.CheckState(behind, x, scratch);
        KernelArguments.CheckState(behind, x, average);
    }

    /// <summary>The step, once the scratch holds the gradient and the vertex.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static T Move(Span<T> x, Span<T> average, Span<T> behind, Span<T> scratch, double k, double c)
    {
        Span<T> gradient = scratch[..x.Length],
            vertex = scratch.Slice(x.Length, x.Length);
        T gap = TensorPrimitives.Dot<T>(gradient, x) - TensorPrimitives.Dot<T>(gradient, vertex);
        T gamma = T.CreateTruncating(c / (c + k));
        TensorPrimitives.Lerp(average, vertex, gamma, average);
        TensorPrimitives.Lerp(behind, average, gamma, behind);
        TensorPrimitives.Lerp(behind, average, T.CreateTruncating(c / (c + k + 1)), x);
        return gap;
    }
}
