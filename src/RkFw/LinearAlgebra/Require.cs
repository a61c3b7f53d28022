using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace RkFw;

/// <summary>Argument checks whose messages name the argument and the place in it.</summary>
internal static class Require
{
    public static void Length<T>(
        ReadOnlySpan<T> values,
        long expected,
        string toMatch,
        [CallerArgumentExpression(nameof(values))] string name = ""
    )
    {
        if (values.Length != expected)
            throw new ArgumentException($"{name} has {values.Length} entries, but needs {expected} to match {toMatch}.", name);
    }

    /// <summary>The two arguments of <see cref="IObjective.Evaluate"/>.</summary>
    public static void Point(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, int dimension)
    {
        Length(x, dimension, "the objective");
        Length(gradient, dimension, "the objective");
    }

    /// <summary>A copy of values that are all finite.</summary>
    public static double[] Finite(ReadOnlySpan<double> values, [CallerArgumentExpression(nameof(values))] string name = "") =>
        Vectors.IndexOfNonFinite(values) is >= 0 and int at ? throw Entry(name, at, values[at], "finite") : values.ToArray();

    /// <summary>A copy of values that are all finite and pass the test.</summary>
    public static double[] Each(
        ReadOnlySpan<double> values,
        Predicate<double> test,
        string expected,
        [CallerArgumentExpression(nameof(values))] string name = ""
    )
    {
        double[] copy = Finite(values, name);
        return Array.FindIndex(copy, value => !test(value)) is >= 0 and int at ? throw Entry(name, at, copy[at], expected) : copy;
    }

    public static void Indices(ReadOnlySpan<int> indices, int count, [CallerArgumentExpression(nameof(indices))] string name = "")
    {
        if (indices.IsEmpty || TensorPrimitives.Max(MemoryMarshal.Cast<int, uint>(indices)) < count)
            return;
        int at = indices.IndexOfAnyExceptInRange(0, count - 1);
        throw Entry(name, at, indices[at], $"from 0 to {count - 1}");
    }

    /// <summary>Where each row or column of a compressed matrix starts among its entries.</summary>
    public static void Starts(
        ReadOnlySpan<int> starts,
        int count,
        int entries,
        string lines,
        [CallerArgumentExpression(nameof(starts))] string name = ""
    )
    {
        Length(starts, count + 1L, $"the {lines}, and one to end the last", name);
        if (starts[0] != 0 || starts[^1] != entries)
            throw new ArgumentException($"{name} must run from 0 to {entries}, but runs from {starts[0]} to {starts[^1]}.", name);
        for (int j = 0; j < count; j++)
        {
            if (starts[j] > starts[j + 1])
                throw new ArgumentException($"{name} must not decrease, but does after index {j}.", name);
        }
    }

    public static double Positive(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value > 0 && double.IsFinite(value)
            ? value
            : throw new ArgumentOutOfRangeException(name, Invariant($"{name} must be positive and finite, but is {value}."));

    public static double NonNegative(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value >= 0 && double.IsFinite(value)
            ? value
            : throw new ArgumentOutOfRangeException(name, Invariant($"{name} must be finite and at least 0, but is {value}."));

    public static int AtLeast(int value, int least, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value >= least
            ? value
            : throw new ArgumentOutOfRangeException(name, Invariant($"{name} must be at least {least}, but is {value}."));

    /// <summary>The length of a vector that holds a whole matrix.</summary>
    public static int Cells(int rows, int columns) =>
        (long)rows * columns <= Array.MaxLength
            ? rows * columns
            : throw new ArgumentException($"A {rows} by {columns} matrix is too large for one vector.");

    /// <summary>The size of a region, which is empty if that is negative.</summary>
    public static double Size(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value < 0
            ? throw new ArgumentOutOfRangeException(name, Invariant($"The region is empty: {name} is {value}, and must be at least 0."))
            : NonNegative(value, name);

    private static ArgumentException Entry(string name, int index, double value, string expected) =>
        new(Invariant($"{name}[{index}] is {value}, but must be {expected}."), name);
}
