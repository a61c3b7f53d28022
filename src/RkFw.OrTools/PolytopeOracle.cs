using static Google.OrTools.LinearSolver.Solver;

namespace RkFw;

/// <summary>One solve's oracle. Each call starts from the last basis, and its slack comes from a bound, never from the solver's word.</summary>
internal sealed class PolytopeOracle(Constraints constraints, Extent extent) : IDisposable
{
    private readonly Programme _programme = new(constraints, constraints.HasIntegers, extent.Sizes);
    private readonly double[] _point = [.. extent.Vertex],
        _widths = [.. extent.Upper.Zip(extent.Lower, (upper, lower) => upper - lower)],
        _multipliers = new double[constraints.Rows.Length],
        _reduced = new double[constraints.Columns.Length];
    private bool _hasPoint = !constraints.HasIntegers;

    public long Pivots => _programme.Pivots;

    public void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        var deadline = atom.Workspace.Deadline;
        ResultStatus? status = deadline.AllowsMore() || !_hasPoint ? _programme.Solve(gradient, deadline, atom.Workspace.Leeway) : null;
        bool isFound = status == ResultStatus.OPTIMAL || (status == ResultStatus.FEASIBLE && constraints.HasIntegers);
        if (isFound)
            _programme.ReadPoint(_point);
        else if (status is not null)
            Explain(status.Value, deadline);
        _hasPoint = true;

        // Out of time, the last point stands, with the bound that the last multipliers give.
        if (isFound && !constraints.HasIntegers)
            _programme.ReadMultipliers(_multipliers);
        double slack = DualSlack(gradient);
        if (isFound && constraints.HasIntegers)
            slack = double.MinNumber(slack, Vectors.Dot(gradient, _point) - _programme.ProvedBound(_widths));
        atom.Slack = Math.Clamp(slack, 0, double.MaxValue);
        for (int j = 0; j < _point.Length; j++)
            atom.Add(j, _point[j]);
    }

    public void Dispose() => _programme.Dispose();

    private void Explain(ResultStatus status, Deadline deadline)
    {
        if (status == ResultStatus.INFEASIBLE && !_hasPoint)
        {
            throw new ArgumentException(
                "The polytope is empty: the constraints have solutions, but none at which the integer variables are whole."
            );
        }

        if (deadline.Limit is null)
        {
            throw new InvalidOperationException(
                $"The polytope's solver ended as {status}. Rescale rows and variables of very different sizes."
            );
        }

        if (!_hasPoint)
            throw new TimeoutException("The time limit passed before any point with whole integer variables was found.");
    }

    /// <summary>
    /// How far gradient · point can be above the least. For any multipliers y, gradient · x = y · Ax + (gradient − Aᵀy) · x, and each
    /// term of that can fall only as far as its own bound.
    /// </summary>
    private double DualSlack(ReadOnlySpan<double> gradient)
    {
        gradient.CopyTo(_reduced);
        double slack = 0;
        for (int i = 0; i < _multipliers.Length; i++)
        {
            var row = constraints.Rows[i];
            double multiplier = _multipliers[i],
                bound = multiplier > 0 ? row.Lower : row.Upper,
                activity = 0;
            if (multiplier == 0 || !double.IsFinite(bound))
                continue;
            for (int e = 0; e < row.Indices.Length; e++)
            {
                _reduced[row.Indices[e]] -= multiplier * row.Values[e];
                activity += row.Values[e] * _point[row.Indices[e]];
            }

            slack += multiplier * (activity - bound);
        }

        for (int j = 0; j < _point.Length; j++)
            slack += _reduced[j] * (_point[j] - (_reduced[j] > 0 ? extent.Lower[j] : extent.Upper[j]));
        return slack;
    }
}
