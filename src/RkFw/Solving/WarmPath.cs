namespace RkFw;

/// <summary>Solves at rising radii, each time from the last answer.</summary>
internal sealed class WarmPath(IObjective objective, Func<double, IRegion> regionOf, SolveOptions options)
{
    private Solution? _last;
    private double _lastRadius,
        _tolerance;

    /// <summary>Whether the last answer also lies in the region before its own, so that a larger radius would change nothing.</summary>
    public bool IsInterior { get; private set; }

    public Solution Next(double radius, CancellationToken cancellation)
    {
        var region = regionOf(radius) ?? throw new ArgumentException("The function of the radius returned no region.");
        var solution = FrankWolfe.Minimize(
            objective,
            region,
            _last is null ? options : Continuing(_last, Region.Of(region), radius),
            cancellation
        );
        if (_last is null)
            _tolerance = options.AbsoluteTolerance + options.Tolerance * solution.StartSize;
        else
            IsInterior = objective is LinearModel && Region.Of(_last.Region!).Contains(solution.X) == true;
        (_last, _lastRadius) = (solution, radius);
        return solution;
    }

    /// <summary>
    /// Starts from the last answer; or, in a family that is not nested, such as simplices, from it scaled; or else afresh.
    /// </summary>
    private SolveOptions Continuing(Solution last, Region region, double radius)
    {
        var afresh = options with { Start = null, WarmStart = null, Tolerance = 0, AbsoluteTolerance = _tolerance };
        if (last.Factors is not null || region.Contains(last.X) == true)
            return afresh with { WarmStart = last };

        double[] scaled = Array.ConvertAll(last.X, entry => entry * (radius / _lastRadius));
        return _lastRadius > 0 && region.Contains(scaled) == true ? afresh with { Start = scaled } : afresh;
    }
}
