using static Google.OrTools.LinearSolver.Solver;

namespace RkFw;

/// <summary>
/// One solve's oracle. Each call starts from the last basis, and its slack comes from a bound, never from the solver's word. No programme
/// is solved if a correction's own multipliers already prove that its point is as good as any atom.
/// </summary>
internal sealed class PolytopeOracle(CheckedSet set) : IDisposable
{
    /// <summary>Where both prove the same gap the vertex is taken, as it also shows a way down.</summary>
    private const double Tie = 1.01;

    private readonly Constraints _constraints = set.Constraints;
    private readonly double[] _point = [.. set.Point],
        _multipliers = new double[set.Constraints.Rows.Length];
    private Programme? _programme;
    private bool _hasPoint = !set.Constraints.HasIntegers;

    public long Pivots => _programme?.Pivots ?? 0;

    /// <summary>A correction's point and multipliers, and the slack that would be small enough.</summary>
    public (double[] Point, double[] Multipliers, double Goal)? Offer { get; set; }

    public static PolytopeOracle Of(CheckedSet set, Atom atom) =>
        atom.Workspace.State(set, atom.Dimension, static (set, _) => new PolytopeOracle(set));

    public void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        double extent = Math.Max(atom.Workspace.Extent, 2 * Vectors.LargestMagnitude(Offer?.Point ?? _point));
        if (Offer is not var (point, multipliers, goal))
        {
            var found = SolveProgramme(gradient, atom.Workspace, extent, mayFail: false);
            Write(atom, _point, found, isNear: set.Closed is null);
            return;
        }

        var offered = DualSlack.Of(
            _constraints.Rows,
            set.Implied,
            extent,
            gradient,
            point,
            gradient.ContainsAnyExcept(0.0) ? multipliers : [],
            atom.Workspace.GradientNoise
        );
        if (
            offered.Near > goal
            && SolveProgramme(gradient, atom.Workspace, extent, mayFail: true) is var own
            && Vectors.DotOfDifference(gradient, point, _point) + own.Near < Tie * offered.Near
        )
        {
            (point, offered) = (_point, own);
        }

        // Beside a bound that is far away, the gap on the whole set is all rounding. The one within the extent then says more.
        Write(atom, point, offered, isNear: !(offered.Whole <= Math.Max(Math.Min(goal, double.MaxValue), 2 * offered.Near)));
    }

    public void Dispose() => _programme?.Dispose();

    private static void Write(Atom atom, double[] point, DualSlack slack, bool isNear)
    {
        atom.IsAtExtent = isNear && slack.Whole > slack.Near;
        atom.Slack = Math.Min(isNear ? slack.Near : slack.Whole, double.MaxValue);
        for (int j = 0; j < point.Length; j++)
            atom.Add(j, point[j]);
    }

    /// <summary>If the solver fails or runs out of time, the last point stands, with the bound that the last multipliers give.</summary>
    private DualSlack SolveProgramme(ReadOnlySpan<double> gradient, Workspace workspace, double extent, bool mayFail)
    {
        var box = (mayFail ? null : set.Closed) ?? set.Implied;
        bool isTruncated = (mayFail || set.Closed is null) && gradient.ContainsAnyExcept(0.0);
        extent = isTruncated && !mayFail ? Math.Max(workspace.Extent, 2 * Vectors.LargestMagnitude(set.Point)) : extent;
        _programme ??= new(_constraints, _constraints.HasIntegers, box);
        _programme.Truncate(isTruncated ? extent : double.PositiveInfinity);

        var deadline = workspace.Deadline;
        ResultStatus? status = deadline.AllowsMore() || !_hasPoint ? _programme.Solve(gradient, deadline, workspace.OracleTolerance) : null;
        bool isFound =
            (status == ResultStatus.OPTIMAL || (status == ResultStatus.FEASIBLE && _constraints.HasIntegers)) && TryReadPoint(_programme);
        if (!isFound && status is not null && !mayFail)
            Explain(status.Value, deadline);
        _hasPoint = true;

        if (isFound && !_constraints.HasIntegers)
            _programme.ReadMultipliers(_multipliers);
        var slack = DualSlack.Of(_constraints.Rows, box, isTruncated ? extent : double.PositiveInfinity, gradient, _point, _multipliers);
        if (!isFound || !_constraints.HasIntegers)
            return slack;

        double[] widths =
        [
            .. box.Upper.Zip(box.Lower, (upper, lower) => isTruncated ? Math.Min(upper - lower, 2 * extent) : upper - lower),
        ];
        double proved = Math.Max(0, double.MinNumber(slack.Near, Vectors.Dot(gradient, _point) - _programme.ProvedBound(widths)));
        return new(isTruncated ? slack.Whole : proved, proved);
    }

    /// <summary>The solver's point counts only if it meets the user's own rows.</summary>
    private bool TryReadPoint(Programme programme)
    {
        using var found = new Scratch(_point.Length);
        programme.ReadPoint(found.Span);
        if (!_constraints.Hold(found.Span))
            return false;

        found.Span.CopyTo(_point);
        return true;
    }

    private void Explain(ResultStatus status, Deadline deadline)
    {
        if (status == ResultStatus.INFEASIBLE && !_hasPoint)
        {
            throw new ArgumentException(
                "The polytope is empty: the constraints have solutions, but none at which the integer variables are whole."
            );
        }

        if (deadline.Limit is null || (status == ResultStatus.OPTIMAL && !_hasPoint))
        {
            string outcome = status == ResultStatus.OPTIMAL ? "gave a point that breaks a row" : $"ended as {status}";
            throw new InvalidOperationException($"The polytope's solver {outcome}. Rescale rows and variables of very different sizes.");
        }

        if (!_hasPoint)
            throw new TimeoutException("The time limit passed before any point with whole integer variables was found.");
    }
}
