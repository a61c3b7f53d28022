namespace RkFw;

/// <summary>
/// Plain Frank-Wolfe steps with a line search, which soon end where f is concave or linear. For a quadratic it keeps the gradient at the
/// oracle's last atom, and pays only for the entries in which the next differs.
/// </summary>
internal sealed class VertexCorrection(Run run) : ICorrection
{
    private readonly Atom _last = run.NewAtom(),
        _change = run.NewAtom();
    private readonly Dictionary<int, double> _entries = [];
    private double[]? _gradientAtLast;
    private int _shortSteps;
    private bool _isAtVertex;

    public Standing Standing => new() { ShortSteps = _shortSteps };

    public Outcome Step()
    {
        double slope = run.GradientDotVertex - run.GradientDotX;
        if (!(slope < 0))
            return Outcome.Finished;

        double share = run.X is QuadraticIterate x ? StepExactly(x, slope) : Search(slope);
        if (share == 0)
            return Outcome.Failed;
        _last.CopyFrom(run.Vertex);
        _isAtVertex = share == 1;
        _shortSteps += _isAtVertex ? 0 : 1;
        return Outcome.Moved;
    }

    public Decomposition Decompose() => _isAtVertex ? new(Mixture.Of(_last.Copy())) : run.Region.DecomposeLater(run.X.X);

    public Decomposition HandOver() => _isAtVertex ? Decompose() : run.Region.Split(new([.. run.X.X]));

    public void Dispose() { }

    private double Search(double slope)
    {
        run.Target.Combine(0, run.X, [run.Vertex], [1]);
        return run.Moves.LineSearchSegment(run.Target, slope);
    }

    private double StepExactly(QuadraticIterate x, double slope)
    {
        var vertex = run.Vertex;
        if (_gradientAtLast is not null && TryFindChange(vertex))
        {
            x.Form.AddProduct(_change, 1, _gradientAtLast);
        }
        else
        {
            x.Form.Linear.CopyTo(_gradientAtLast ??= new double[x.X.Length]);
            x.Form.AddProduct(vertex, 1, _gradientAtLast);
        }

        // Where the parabola is concave, or least beyond the vertex, the best step is the whole one.
        double rise = vertex.Dot(_gradientAtLast) - Vectors.Dot(_gradientAtLast, x.X) - slope,
            share = rise > -slope ? -slope / rise : 1;
        x.MoveTowards(vertex, _gradientAtLast, share);
        return share;
    }

    /// <summary>False if the atom itself is the cheaper to multiply. An entry that moved within its row costs little more than one.</summary>
    private bool TryFindChange(Atom vertex)
    {
        if (vertex.IsDense || _last.IsDense)
            return false;

        _entries.Clear();
        for (int e = 0; e < vertex.Values.Length; e++)
            _entries[vertex.Indices[e]] = _entries.GetValueOrDefault(vertex.Indices[e]) + vertex.Values[e];
        for (int e = 0; e < _last.Values.Length; e++)
            _entries[_last.Indices[e]] = _entries.GetValueOrDefault(_last.Indices[e]) - _last.Values[e];
        _change.Clear();
        foreach (var (index, value) in _entries)
            _change.Add(index, value);
        return _change.Values.Length < 2 * vertex.Values.Length;
    }
}
