namespace RkFw;

/// <summary>All weighted averages of some points, which are its atoms.</summary>
public sealed class ConvexHull : Region
{
    private readonly double[] _points;
    private readonly int _dimension;

    /// <summary>Creates the hull of a copy of the points.</summary>
    /// <exception cref="ArgumentException">There is no point, their lengths differ, or an entry is not finite.</exception>
    public ConvexHull(params IEnumerable<double[]> points)
    {
        ArgumentNullException.ThrowIfNull(points);
        double[][] all = [.. points];
        if (all.Length == 0 || all[0] is not { Length: > 0 })
            throw new ArgumentException("The region is empty: a hull needs at least one point, with at least one entry.", nameof(points));

        _dimension = all[0].Length;
        _points = new double[checked(all.Length * _dimension)];
        for (int i = 0; i < all.Length; i++)
        {
            Require.Length<double>(all[i], _dimension, "the first point", $"points[{i}]");
            Require.Finite(all[i], $"points[{i}]").CopyTo(_points, i * _dimension);
        }
    }

    internal override int? Dimension => _dimension;

    private Panel Points => new(_points, _points.Length / _dimension, _dimension, _dimension);

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        double[] scores = atom.Workspace.State(this, Points.Count, static (_, count) => new double[count]);
        var s = atom.AsDense();
        Vectors.Rescale(gradient, s);
        Points.Dots(s, scores);
        Points[Vectors.IndexOfMin(scores)].CopyTo(s);
    }

    internal override double[] Centre(int dimension)
    {
        double[] mean = new double[dimension];
        Points.AddCombination(Vectors.Filled(Points.Count, 1.0 / Points.Count), mean);
        return mean;
    }

    internal override void Start(Atom atom) => Points[0].CopyTo(atom.AsDense());
}
