using RkFw;

namespace Traffic;

/// <summary>All ways to carry the trips between two nodes. The gradient holds the links' costs, so the best atom is a shortest path.</summary>
internal sealed class Routes(PathTree tree, int destination, double trips) : IRegion
{
    public void Minimize(ReadOnlySpan<double> gradient, Atom atom)
    {
        tree.Update(gradient);
        foreach (int link in tree.LinksTo(destination))
            atom.Add(link, trips);
    }
}
