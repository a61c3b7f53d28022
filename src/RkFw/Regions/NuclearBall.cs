namespace RkFw;

/// <summary>The matrices, row after row, whose singular values sum to at most radius. Its atoms have rank one.</summary>
/// <remarks>
/// The oracle is iterative, and the gap is widened by its residual. That makes the gap a bound provided that Lanczos has
/// found the largest singular value and not a lesser one, which its random start makes overwhelmingly likely.
/// </remarks>
public sealed class NuclearBall : Region
{
    private readonly int _rows,
        _columns;
    private readonly double _radius;
    private readonly Pattern? _pattern;

    /// <summary>Creates the ball.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A size is not positive, or the radius is negative or not finite.</exception>
    public NuclearBall(int rows, int columns, double radius) =>
        (_rows, _columns, _radius) = (Require.AtLeast(rows, 1), Require.AtLeast(columns, 1), Require.Size(radius));

    private NuclearBall(Pattern pattern, double radius)
        : this(pattern.Rows, pattern.Columns, radius) => _pattern = pattern;

    internal double Radius => _radius;

    internal override int? Dimension => _pattern?.Count ?? Require.Cells(_rows, _columns);

    /// <summary>The ball as the observed entries see it.</summary>
    internal NuclearBall On(Pattern pattern) =>
        (pattern.Rows, pattern.Columns) == (_rows, _columns)
            ? new(pattern, _radius)
            : throw new ArgumentException(
                $"The dimensions differ: the NuclearBall is {_rows} by {_columns}, "
                    + $"but the matrix is {pattern.Rows} by {pattern.Columns}."
            );

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom) =>
        atom
            .Workspace.State(this, 0, static (ball, _) => new SingularPair(ball._rows, ball._columns, ball._pattern))
            .Solve(gradient, _radius, atom);

    internal override bool? Contains(ReadOnlySpan<double> x) => _pattern is null ? Holds(Jacobi.NuclearNorm(x, _rows, _columns)) : null;

    internal bool Holds(double norm) => norm <= _radius * (1 + Margin);
}
