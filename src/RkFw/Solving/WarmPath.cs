namespace RkFw;

/// <summary>Solves at rising radii, each time from the last answer, and with the last solve's whole workspace if that can follow.</summary>
internal sealed class WarmPath(IObjective objective, SolveOptions options, CancellationToken cancellation) : IDisposable
{
    private readonly Method _method = options.DefaultMethod;
    private Solver? _solver;
    private (Solution Answer, double StartValue)? _released;
    private Solution? _earlier;
    private Region? _region,
        _regionBefore;
    private double _radius;
    private bool? _isInterior;

    /// <summary>Whether the last answer also lies in the region before its own, so that a larger radius would change nothing.</summary>
    public bool IsInterior => _isInterior ??= _regionBefore is not null && Holds(_regionBefore, new(Solver.X));

    private Solver Solver => _solver ?? throw new InvalidOperationException("The path has not begun, or is at rest.");

    private SolveOptions Afresh => options with { Start = null, WarmStart = null, CheckStart = false };

    public Solver Next(double radius, IRegion? given)
    {
        if (given is null)
            throw new ArgumentException("The function of the radius returned no region.");
        var region = Solver.RegionFor(objective, given);
        var last = _released?.Answer;
        if (_released is var (answer, startValue))
        {
            _solver = new(
                objective,
                answer.Region!,
                _method,
                Afresh with
                {
                    WarmStart = answer,
                    Earlier = _earlier,
                },
                cancellation,
                startValue
            );
        }
        (_released, _earlier) = (null, last ?? _earlier);

        if (_solver is null)
        {
            _solver = new(objective, given, _method, options, cancellation);
        }
        else if (!_solver.TryEnlarge(given))
        {
            var continuing = Continuing(last ?? _solver.ToSolution(), region, radius);
            _solver.Dispose();
            _solver = new(objective, given, _method, continuing, cancellation, _solver.StartValue);
        }

        (_regionBefore, _region) = (_region, region);
        _radius = radius;
        _isInterior = null;
        _solver.Solve();
        return _solver;
    }

    /// <summary>Gives up the workspace, and keeps only the last answer.</summary>
    public void ReleaseWorkspace()
    {
        _released = (Solver.ToSolution(), Solver.StartValue);
        Solver.Dispose();
        _solver = null;
    }

    public void Dispose() => _solver?.Dispose();

    private bool Holds(Region region, Point point) =>
        Membership.Contains(region, point, Solver.Run.Deadline with { Limit = null }, thorough: true) == true;

    /// <summary>
    /// Starts from the last answer; or, in a family that is not nested, such as simplices, from it scaled; or else afresh.
    /// </summary>
    private SolveOptions Continuing(Solution last, Region region, double radius)
    {
        if (Holds(region, new(last.X, last.Factors)))
            return Afresh with { WarmStart = last };

        double[] scaled = Array.ConvertAll(last.X, entry => entry * (radius / _radius));
        return _radius > 0 && last.Factors is null && Holds(region, new(scaled)) ? Afresh with { Start = scaled } : Afresh;
    }
}
