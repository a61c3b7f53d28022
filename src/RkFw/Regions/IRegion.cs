namespace RkFw;

/// <summary>A compact convex set, given by its linear oracle alone.</summary>
public interface IRegion
{
    /// <summary>Writes a point s of the set with the least <paramref name="gradient"/> · s.</summary>
    /// <param name="gradient">Any finite vector: it may be zero, and have either sign.</param>
    /// <param name="atom">Where to write s. The solver passes it in as zero, and reuses it: do not keep it.</param>
    void Minimize(ReadOnlySpan<double> gradient, Atom atom);
}
