namespace RkFw;

/// <summary>
/// The points with rowLower ≤ Ax ≤ rowUpper and lower ≤ x ≤ upper. With integer variables it is the convex hull of those points at
/// which they are whole. It is immutable; each solve has a native solver of its own, which it releases as it ends.
/// </summary>
public sealed class Polytope : Region
{
    private readonly Constraints _constraints;
    private readonly Extent _extent;

    /// <summary>Creates the region from a copy of the constraints. Any bound may be infinite, if the set as a whole is bounded.</summary>
    /// <param name="a">One row a constraint, dense or sparse.</param>
    /// <param name="rowLower">The least of each entry of Ax.</param>
    /// <param name="rowUpper">The greatest of each entry of Ax.</param>
    /// <param name="lower">The least of each variable.</param>
    /// <param name="upper">The greatest of each variable.</param>
    /// <param name="integers">The indices of the variables that must be whole.</param>
    /// <exception cref="ArgumentException">
    /// The lengths differ, a number is NaN, or the set is empty or unbounded. That it has no integer point is found only by a solve.
    /// </exception>
    public Polytope(
        Matrix a,
        ReadOnlySpan<double> rowLower,
        ReadOnlySpan<double> rowUpper,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper,
        ReadOnlySpan<int> integers = default
    )
        : this(Constraints.Of(a, rowLower, rowUpper, lower, upper, integers)) { }

    private Polytope(Constraints constraints)
    {
        _constraints = constraints;
        _extent = new(constraints);
        Variables = [.. constraints.Columns.Select(column => column.Name)];
    }

    /// <summary>The name of each entry of x: as in the file, or else its index.</summary>
    public IReadOnlyList<string> Variables { get; }

    internal override int? Dimension => Variables.Count;

    internal override bool HasCheapOracle => false;

    /// <summary>Reads the constraints of an MPS file, or of a CPLEX LP file if the name ends in .lp. The objective is passed over.</summary>
    /// <exception cref="InvalidDataException">The file cannot be read; the message names the line.</exception>
    /// <exception cref="ArgumentException">The set is empty or unbounded.</exception>
    public static Polytope Load(string path)
    {
        string[] lines = File.ReadAllLines(path);
        bool isLp = Path.GetExtension(path).Equals(".lp", StringComparison.OrdinalIgnoreCase);
        return new(isLp ? LpFile.Read(lines, path) : MpsFile.Read(lines, path));
    }

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom) =>
        atom
            .Workspace.State(this, atom.Dimension, static (own, _) => new PolytopeOracle(own._constraints, own._extent))
            .Solve(gradient, atom);

    internal override void Start(Atom atom) => Solve(new double[atom.Dimension], atom);

    internal override bool? Contains(ReadOnlySpan<double> x)
    {
        if (!_constraints.Hold(x, Margin))
            return false;
        return _constraints.HasIntegers ? null : true;
    }

    internal override void Clamp(Span<double> x)
    {
        for (int j = 0; j < x.Length; j++)
            x[j] = Math.Clamp(x[j], _constraints.Columns[j].Lower, _constraints.Columns[j].Upper);
    }
}
