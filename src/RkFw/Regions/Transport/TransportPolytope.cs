namespace RkFw;

/// <summary>
/// The plans of optimal transport, row after row: the m × n matrices T ≥ 0 with given sums of their rows and columns. An atom has fewer than
/// m + n entries, and comes from a network simplex method that keeps its basis during a solve.
/// </summary>
public sealed class TransportPolytope : Region
{
    private readonly double[] _rows,
        _columns;
    private readonly double _total;
    private readonly Masses _masses;

    /// <summary>Creates the region. Any mass may be 0.</summary>
    /// <param name="p">What each row sums to.</param>
    /// <param name="q">What each column sums to. It is scaled to the total of p, from which it may differ by a millionth.</param>
    /// <exception cref="ArgumentException">A mass is negative or not finite, a side is empty, or the totals differ.</exception>
    public TransportPolytope(ReadOnlySpan<double> p, ReadOnlySpan<double> q)
    {
        (_rows, _columns) = Marginals.Balanced(p, q);
        _total = Vectors.Sum(_rows);
        _masses = new(_rows, _columns);
        Dimension = Require.Cells(p.Length, q.Length);
    }

    internal override int? Dimension { get; }

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom) =>
        atom
            .Workspace.State(this, 0, static (region, _) => new NetworkSimplex(region._rows.Length, region._columns.Length, region._masses))
            .Solve(gradient, atom);

    internal override bool? Contains(ReadOnlySpan<double> x)
    {
        double[] excess = Array.ConvertAll(_columns, mass => -mass);
        double margin = Margin * _total;
        for (int i = 0; i < _rows.Length; i++)
        {
            var row = x.Slice(i * _columns.Length, _columns.Length);
            if (!(Math.Abs(Vectors.Sum(row) - _rows[i]) <= margin) || row[Vectors.IndexOfMin(row)] < -margin)
                return false;
            Vectors.AddScaled(excess, 1, row);
        }

        return Vectors.LargestMagnitude(excess) <= margin;
    }

    /// <summary>The plan under which rows and columns are independent, which is well inside.</summary>
    internal void WriteProduct(Span<double> x) => Marginals.WriteProduct(_rows, _columns, x);

    internal override void Start(Atom atom) => WriteProduct(atom.AsDense());

    internal override bool Clamp(Span<double> x) => x[Vectors.IndexOfMin(x)] < 0 && Clamp(x, 0, double.MaxValue);

    internal override Projection? NewProjection(int dimension) =>
        _total > 0 && _rows.Length + _columns.Length <= TransportProjection.MostLines ? new TransportProjection(_rows, _columns) : null;

    internal override Mixture Decompose(double[] x) =>
        Caratheodory.Decompose(this, x, new double[x.Length], Vectors.Filled(x.Length, 2 * _total));
}
