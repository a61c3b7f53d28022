using RkFw;

namespace OwnParts;

/// <summary>The set lower ≤ x ≤ upper, with the projection and the faces that make the default method fast on it.</summary>
public sealed class OwnBox(double[] lower, double[] upper) : IProjectingRegion
{
    public bool AllowsUnequalWeights => true;

    public void Minimize(ReadOnlySpan<double> gradient, Atom atom)
    {
        var corner = atom.AsDense();
        for (int j = 0; j < corner.Length; j++)
            corner[j] = gradient[j] < 0 ? upper[j] : lower[j];
    }

    public void Project(Span<double> point, ReadOnlySpan<double> weights)
    {
        for (int j = 0; j < point.Length; j++)
            point[j] = Math.Clamp(point[j], lower[j], upper[j]);
    }

    public void DescribeFace(ReadOnlySpan<double> x, Span<bool> isFree, Span<double> normal)
    {
        for (int j = 0; j < x.Length; j++)
            isFree[j] = x[j] > lower[j] && x[j] < upper[j];
    }
}
