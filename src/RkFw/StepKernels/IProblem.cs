namespace RkFw;

/// <summary>A function and a region, as a step kernel sees them. A ref struct may implement it.</summary>
public interface IProblem
{
    /// <summary>Writes every entry of ∇f(x).</summary>
    /// <param name="x">The point.</param>
    /// <param name="gradient">Where to write. It holds anything on entry.</param>
    void Gradient(ReadOnlySpan<double> x, Span<double> gradient);

    /// <summary>Writes every entry of a point s of the region with the least <paramref name="gradient"/> · s.</summary>
    /// <param name="gradient">The gradient.</param>
    /// <param name="vertex">Where to write. It holds anything on entry.</param>
    void Vertex(ReadOnlySpan<double> gradient, Span<double> vertex);
}

/// <summary>An <see cref="IProblem"/> in floats, or in any other floating-point type, for the generic form of a kernel.</summary>
/// <typeparam name="T">The type of a vector's entries.</typeparam>
public interface IProblem<T>
{
    /// <inheritdoc cref="IProblem.Gradient"/>
    void Gradient(ReadOnlySpan<T> x, Span<T> gradient);

    /// <inheritdoc cref="IProblem.Vertex"/>
    void Vertex(ReadOnlySpan<T> gradient, Span<T> vertex);
}
