namespace RkFw;

/// <summary>
/// A region of your own that can also project. The default method then corrects on its coordinates, which is far faster where the
/// answer lies inside a large face. The gap still comes from the oracle.
/// </summary>
public interface IProjectingRegion : IRegion
{
    /// <summary>Whether <see cref="Project"/> is right for weights that differ. That helps where the variables' scales do.</summary>
    bool AllowsUnequalWeights => false;

    /// <summary>Moves a point to the point of the set with the least Σ weightⱼ × moveⱼ².</summary>
    /// <param name="point">Any finite point.</param>
    /// <param name="weights">Positive, and all equal unless <see cref="AllowsUnequalWeights"/>.</param>
    void Project(Span<double> point, ReadOnlySpan<double> weights);

    /// <summary>Describes the face on which x lies, so that Newton steps can move along it. Without this, only gradient steps move x.</summary>
    /// <param name="x">A point of the set.</param>
    /// <param name="isFree">All false on entry. Mark the coordinates that are at no bound.</param>
    /// <param name="normal">All 0 on entry. If an equation a · x = b ties the free coordinates together, write a.</param>
    void DescribeFace(ReadOnlySpan<double> x, Span<bool> isFree, Span<double> normal) { }
}
