namespace RkFw;

/// <summary>A user's set, with what the solver needs of any region.</summary>
internal sealed class UserRegion(IRegion region) : Region
{
    internal override bool HasCheapOracle => false;

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        region.Minimize(gradient, atom);
        if (Vectors.IndexOfNonFinite(atom.Values) >= 0)
            throw new NotFiniteNumberException($"The oracle of {region.GetType().Name} returned a non-finite atom.");
    }

    internal override Projection? NewProjection(int dimension) =>
        region is IProjectingRegion own ? new UserProjection(own, dimension) : null;

    internal override bool? Contains(ReadOnlySpan<double> x)
    {
        if (Nearest(x) is not { } nearest)
            return null;

        return Vectors.DotOfDifferences(nearest, x, nearest, x) <= Margin * Margin * Vectors.Dot(x, x);
    }

    /// <summary>The point nearest to the origin if the set can project, and otherwise an atom.</summary>
    internal override void Start(Atom atom)
    {
        if (Nearest(new double[atom.Dimension]) is not { } nearest)
        {
            StartAtAnAtom(atom);
            return;
        }

        for (int j = 0; j < nearest.Length; j++)
            atom.Add(j, nearest[j]);
    }

    private double[]? Nearest(ReadOnlySpan<double> x)
    {
        if (NewProjection(x.Length) is not { } projection)
            return null;

        double[] point = [.. x];
        return projection.Project(point, Vectors.Filled(x.Length, 1)) ? point : null;
    }
}
