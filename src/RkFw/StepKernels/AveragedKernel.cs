using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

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
        AveragedKernel<double>.Check(x, average, scratch, k, c, power);
        Span<double> gradient = scratch[..x.Length];
        problem.Gradient(x, gradient);
        problem.Vertex(gradient, scratch.Slice(x.Length, x.Length));
        return AveragedKernel<double>.Move(x, average, scratch, k, c, power);
    }
}

/// <summary><see cref="AveragedKernel"/> on floats, or on any other floating-point type.</summary>
/// <typeparam name="T">The type of a vector's entries. Step sizes are worked out in doubles, and rounded once.</typeparam>
[SuppressMessage("Design", "CA1000", Justification = "C# cannot infer the type of the entries from that of the problem.")]
public static class AveragedKernel<T>
    where T : IFloatingPointIeee754<T>
{
    /// <inheritdoc cref="VanillaKernel.ScratchLength"/>
    public static int ScratchLength(int n) => VanillaKernel.ScratchLength(n);

    /// <inheritdoc cref="AveragedKernel.Step"/>
    public static T Step<TProblem>(
        ref TProblem problem,
        Span<T> x,
        Span<T> average,
        Span<T> scratch,
        double k,
        double c = 2,
        double power = 1
    )
        where TProblem : IProblem<T>, allows ref struct
    {
        Check(x, average, scratch, k, c, power);
        Span<T> gradient = scratch[..x.Length];
        problem.Gradient(x, gradient);
        problem.Vertex(gradient, scratch.Slice(x.Length, x.Length));
        return Move(x, average, scratch, k, c, power);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void Check(Span<T> x, Span<T> average, Span<T> scratch, double k, double c, double power)
    {
        KernelArguments.Check(x, scratch, ScratchLength(x.Length), k, c);
        KernelArguments.CheckState(average, x, scratch);
        if (power is not (> 0 and <= 1))
            throw new ArgumentOutOfRangeException(nameof(power), "power must be above 0 and at most 1.");
    }

    /// <summary>The step, once the scratch holds the gradient and the vertex.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static T Move(Span<T> x, Span<T> average, Span<T> scratch, double k, double c, double power)
    {
        Span<T> gradient = scratch[..x.Length],
            vertex = scratch.Slice(x.Length, x.Length);
        T gap = TensorPrimitives.Dot<T>(gradient, x) - TensorPrimitives.Dot<T>(gradient, vertex);
        double gamma = c / (c + k);
        TensorPrimitives.Lerp(average, vertex, T.CreateTruncating(power == 1 ? gamma : Math.Pow(gamma, power)), average);
        TensorPrimitives.Lerp(x, average, T.CreateTruncating(gamma), x);
        return gap;
    }
}
