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
    private readonly LentArray _gradientAtLast = new(run.X.X.Length);

    /// <summary>x's atoms, from the first whole step on. Before that, x holds a part of the start.</summary>
    private readonly List<Atom> _atoms = [];
    private readonly List<double> _weights = [];
    private int _shortSteps;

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
        _shortSteps += share == 1 ? 0 : 1;
        Record(share);
        return Outcome.Moved;
    }

    public Decomposition Decompose() =>
        _atoms.Count > 0 ? new(new Mixture([.. _atoms.Select(atom => atom.Copy())], [.. _weights])) : run.Region.DecomposeLater(run.X.X);

    public Decomposition HandOver() =>
        _atoms.Count > 0 ? Decompose()
        : run.Region.Axes is null ? new(Mixture.Of(run.X.X))
        : run.Region.Split(new([.. run.X.X]));

    public void Dispose() => _gradientAtLast.Dispose();

    private void Record(double share)
    {
        if (share == 1)
        {
            _atoms.Clear();
            _weights.Clear();
        }

        if (share < 1 && _atoms.Count == 0)
            return;
        for (int j = 0; j < _weights.Count; j++)
            _weights[j] *= 1 - share;
        _atoms.Add(run.Vertex.Copy());
        _weights.Add(share);
    }

    private double Search(double slope)
    {
        run.Target.Combine(0, run.X, [run.Vertex], [1]);
        return run.Moves.LineSearchSegment(run.Target, slope);
    }

    private double StepExactly(QuadraticIterate x, double slope)
    {
        var (vertex, gradient) = (run.Vertex, _gradientAtLast.Array);
        if (!_last.IsZero && TryFindChange(vertex))
        {
            x.Form.AddProduct(_change, 1, gradient);
        }
        else
        {
            x.Form.Linear.CopyTo(gradient);
            x.Form.AddProduct(vertex, 1, gradient);
        }

        // Where the parabola is concave, or least beyond the vertex, the best step is the whole one.
        double rise = vertex.Dot(gradient) - Vectors.Dot(gradient, x.X) - slope,
            share = rise > -slope ? -slope / rise : 1;
        x.MoveTowards(vertex, gradient, share);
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
