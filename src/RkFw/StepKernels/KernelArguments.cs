using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace RkFw;

/// <summary>The checks that the hand-written kernels make before they write anything.</summary>
internal static class KernelArguments
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Check<T>(Span<T> x, Span<T> scratch, int needed, double k, double c)
    {
        if (scratch.Length < needed || scratch.Overlaps(x))
            throw BadScratch(scratch.Length, needed);
        if (!(c > 0 && c + k > 0 && c + k < double.PositiveInfinity))
            throw BadSchedule(k, c);
    }

    /// <summary>A vector that a method keeps between steps must be as long as x, and have its own memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CheckState<T>(Span<T> state, Span<T> x, Span<T> other, [CallerArgumentExpression(nameof(state))] string name = "")
    {
        if (state.Length != x.Length || state.Overlaps(x) || state.Overlaps(other))
            throw BadState(name, state.Length, x.Length);
    }

    private static ArgumentException BadScratch(int length, int needed, string name = "scratch") =>
        new($"{name} needs {needed} entries that are no part of x, and has {length}.", name);

    private static ArgumentOutOfRangeException BadSchedule(double k, double c) =>
        new(c > 0 ? nameof(k) : nameof(c), Invariant($"c and c + k must be positive and finite, but c is {c} and k is {k}."));

    private static ArgumentException BadState(string name, int length, int needed) =>
        new($"{name} needs {needed} entries that are no part of another argument, and has {length}.", name);
}
