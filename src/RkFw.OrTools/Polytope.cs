namespace RkFw;

/// <summary>
/// The points with rowLower ≤ Ax ≤ rowUpper and lower ≤ x ≤ upper. With integer variables it is the convex hull of those points at
/// which they are whole. It is immutable; each solve has a native solver of its own, which it releases as it ends.
/// </summary>
public sealed class Polytope : Region, IConstrainedRegion
{
    private readonly Constraints _constraints;
    private readonly CheckedSet _set;

    /// <summary>Creates the region from a copy of the constraints. Any bound may be infinite. An unbounded set needs the default method.</summary>
    /// <param name="a">One row a constraint, dense or sparse.</param>
    /// <param name="rowLower">The least of each entry of Ax.</param>
    /// <param name="rowUpper">The greatest of each entry of Ax.</param>
    /// <param name="lower">The least of each variable.</param>
    /// <param name="upper">The greatest of each variable.</param>
    /// <param name="integers">The indices of the variables that must be whole.</param>
    /// <exception cref="ArgumentException">
    /// The lengths differ, a number is NaN, or the set is empty. That it has no integer point is found only by a solve.
    /// </exception>
    public Polytope(
        Matrix a,
        ReadOnlySpan<double> rowLower,
        ReadOnlySpan<double> rowUpper,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper,
        ReadOnlySpan<int> integers = default
    )
        : this(Constraints.Of(a, rowLower, rowUpper, lower, upper, integers), CancellationToken.None) { }

    internal Polytope(Constraints constraints, CancellationToken cancellation)
    {
        _constraints = constraints;
        _set = new(constraints, cancellation);
        Variables = [.. constraints.Columns.Select(column => column.Name)];
    }

    /// <summary>The name of each entry of x: as in the file, or else its index.</summary>
    public IReadOnlyList<string> Variables { get; }

    /// <summary>What its file holds that was passed over or looks like a slip, each with its line.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    internal override int? Dimension => Variables.Count;

    internal override bool HasCheapOracle => false;

    internal override bool IsCompact => _set.Closed is not null;

    internal override bool UsesExtent => true;

    bool IConstrainedRegion.HasIntegers => _constraints.HasIntegers;

    bool IConstrainedRegion.IsBoxed => Vectors.IndexOfNonFinite(_set.Implied.Lower) < 0 && Vectors.IndexOfNonFinite(_set.Implied.Upper) < 0;

    /// <summary>
    /// Reads the constraints of an MPS file, or of a CPLEX LP file if the name ends in .lp, plain or gzipped. For the objective too, see
    /// <see cref="QuadraticProgram"/>.
    /// </summary>
    /// <exception cref="InvalidDataException">The file cannot be read; the message names the line.</exception>
    /// <exception cref="ArgumentException">The set is empty.</exception>
    public static Polytope Load(string path) => Load(path, CancellationToken.None);

    /// <inheritdoc cref="Load(string)"/>
    public static Polytope Load(string path, CancellationToken cancellationToken) =>
        Of(ModelText.Read(path, cancellationToken), cancellationToken);

    internal static Polytope Of(StatedModel model, CancellationToken cancellation) =>
        new(model.Constraints, cancellation) { Warnings = model.Warnings };

    double[] IConstrainedRegion.StartOfFaces(Run run)
    {
        PolytopeOracle.Of(_set, run.Vertex).Offer = (_set.Point, [], Goal: double.PositiveInfinity);
        return _set.Point;
    }

    bool? IConstrainedRegion.IsConvex(Matrix hessian) => Convexity.Holds(_constraints, SparseSymmetric.Of(hessian));

    ICorrection IConstrainedRegion.NewFaceCorrection(Run run) => new FaceCorrection(run, _set);

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom) => PolytopeOracle.Of(_set, atom).Solve(gradient, atom);

    internal override void Start(Atom atom) => Solve(new double[atom.Dimension], atom);

    internal override bool? Contains(ReadOnlySpan<double> x)
    {
        if (!_constraints.Hold(x))
            return false;
        return _constraints.HasIntegers ? null : true;
    }

    internal override bool Clamp(Span<double> x) => _constraints.Bounds.Clamp(x);

    internal override bool TryKeepOpenPart(Span<double> direction)
    {
        _constraints.Bounds.KeepOpenPart(direction);
        return _constraints.AllowRay(direction);
    }

    /// <summary>The vertices come from minimising the distance to x over their hull.</summary>
    internal override Mixture Decompose(double[] x)
    {
        if (!IsCompact)
            return Mixture.Of(x);

        int[] counting = [.. Enumerable.Range(0, x.Length + 1)];
        var distance = new LeastSquares(
            SparseMatrix.FromCompressedColumns(Vectors.Filled(x.Length, 1), counting[..^1], counting, x.Length, x.Length),
            x
        );
        return FrankWolfe
            .Minimize(distance, new Vertices(this), new() { Tolerance = 1e-14, MaxIterations = 100 + 10 * x.Length })
            .Decomposition!.Whole;
    }

    /// <summary>The polytope by its oracle alone.</summary>
    private sealed class Vertices(Polytope polytope) : Region
    {
        internal override bool HasCheapOracle => false;

        internal override void Solve(ReadOnlySpan<double> gradient, Atom atom) => polytope.Solve(gradient, atom);

        internal override void Start(Atom atom) => polytope.Start(atom);
    }
}
