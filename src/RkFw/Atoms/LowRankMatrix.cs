namespace RkFw;

/// <summary>A matrix as a weighted sum of outer products of unit vectors. The vectors need not be orthogonal.</summary>
public sealed class LowRankMatrix
{
    internal LowRankMatrix(int rows, int columns, IEnumerable<KeyValuePair<RankOne, double>> shares) =>
        (Rows, Columns, Terms) = (
            rows,
            columns,
            [
                .. shares.Select(share =>
                    (share.Value * share.Key.Scale, (ReadOnlyMemory<double>)share.Key.Left, (ReadOnlyMemory<double>)share.Key.Right)
                ),
            ]
        );

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>The matrix is the sum of Weight × Left Rightᵀ over these.</summary>
    public IReadOnlyList<(double Weight, ReadOnlyMemory<double> Left, ReadOnlyMemory<double> Right)> Terms { get; }

    /// <summary>A bound on the nuclear norm.</summary>
    internal double TotalWeight => Terms.Sum(term => Math.Abs(term.Weight));

    /// <summary>Any entry, observed or not.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The entry is outside the matrix.</exception>
    public double this[int row, int column] =>
        (uint)row < Rows && (uint)column < Columns
            ? Terms.Sum(term => term.Weight * term.Left.Span[row] * term.Right.Span[column])
            : throw new ArgumentOutOfRangeException(
                (uint)row < Rows ? nameof(column) : nameof(row),
                $"Entry ({row}, {column}) is outside the {Rows} by {Columns} matrix."
            );
}
