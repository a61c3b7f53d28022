namespace RkFw;

/// <summary>A point with its atoms, which may be found only when asked for. A solve begins at one, and can leave one for the next.</summary>
/// <param name="Whole">The point as a convex combination.</param>
/// <param name="X">The point itself, where that does not come from composing the atoms.</param>
/// <param name="Blocks">For a region of blocks, each one's own combination, if they are known.</param>
internal sealed record Decomposition(Lazy<Mixture> Whole, double[]? X = null, Mixture[]? Blocks = null)
{
    public Decomposition(Mixture whole, double[]? x = null)
        : this(new Lazy<Mixture>(whole), x) { }
}
