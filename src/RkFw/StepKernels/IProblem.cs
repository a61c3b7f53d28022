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
