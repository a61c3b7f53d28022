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

    /// <summary>Creates the ball.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A size is not positive, or the radius is negative or not finite.</exception>
    public NuclearBall(int rows, int columns, double radius) =>
        (_rows, _columns, _radius) = (Require.AtLeast(rows, 1), Require.AtLeast(columns, 1), Require.Size(radius));

    internal override int? Dimension => Require.Cells(_rows, _columns);

    internal override bool HasCheapMembershipTest => false;

    internal override Region On(Pattern pattern) =>
        (pattern.Rows, pattern.Columns) == (_rows, _columns)
            ? new ObservedBall(pattern, _radius)
            : throw new ArgumentException(
                $"The dimensions differ: the NuclearBall is {_rows} by {_columns}, "
                    + $"but the matrix is {pattern.Rows} by {pattern.Columns}."
            );

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom) =>
        atom
            .Workspace.State(this, 0, static (ball, _) => new SingularPair(ball._rows, ball._columns, pattern: null))
            .Solve(gradient, _radius, atom);

    internal override bool? Contains(ReadOnlySpan<double> x) => Jacobi.NuclearNorm(x, _rows, _columns) <= _radius * (1 + Margin);

    internal override SpectralSet NewSpectralSet() => new NuclearSet(new Pattern.Whole(_rows, _columns), _radius);
}
