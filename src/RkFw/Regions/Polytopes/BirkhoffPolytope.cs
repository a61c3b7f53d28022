namespace RkFw;

/// <summary>
/// The doubly stochastic matrices, row after row: x ≥ 0, and every row and column sums to 1. Its atoms are permutation matrices.
/// </summary>
/// <param name="size">The number of rows, and of columns.</param>
/// <exception cref="ArgumentOutOfRangeException"><paramref name="size"/> is not positive.</exception>
public sealed class BirkhoffPolytope(int size) : Region
{
    private readonly int _size = Require.AtLeast(size, 1);

    internal override int? Dimension { get; } = Require.Cells(size, size);

    /// <summary>Whether the oracle starts from its last prices, which suits gradients of one scale.</summary>
    internal bool KeepsPrices { get; init; }

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        var rows = atom.Workspace.State(this, _size, static (region, size) => new Assignment(size, region.KeepsPrices)).Cheapest(gradient);
        for (int column = 0; column < _size; column++)
            atom.Add(rows[column] * _size + column, 1);
    }

    internal override bool? Contains(ReadOnlySpan<double> x)
    {
        double[] sums = new double[2 * _size];
        for (int e = 0; e < x.Length; e++)
        {
            if (x[e] < -Margin)
                return false;
            sums[e / _size] += x[e];
            sums[_size + e % _size] += x[e];
        }

        return sums.All(sum => Math.Abs(sum - 1) <= Margin);
    }

    internal override void Start(Atom atom)
    {
        for (int i = 0; i < _size; i++)
            atom.Add(i * _size + i, 1);
    }

    internal override bool Clamp(Span<double> x) => Clamp(x, 0, 1);

    internal override double[] Centre(int dimension) => Vectors.Filled(dimension, 1.0 / _size);

    internal override Projection NewProjection(int dimension) =>
        new TransportProjection(Vectors.Filled(_size, 1), Vectors.Filled(_size, 1));

    internal override Mixture Decompose(double[] x) => Caratheodory.Decompose(this, x, new double[x.Length], Vectors.Filled(x.Length, 1));
}
