namespace RkFw;

/// <summary>On a set that is not compact, tries the way that x is going for a direction of recession, along which f falls without end.</summary>
internal sealed class RecessionCheck(Run run)
{
    /// <summary>x is tried each time that it has grown by this factor.</summary>
    private const double Growth = 4;

    /// <summary>The probes along a ray lie this factor apart, and end where x's squares are still finite.</summary>
    private const double Stride = 1e10,
        Furthest = 1e120;

    /// <summary>Beside a direction's largest entry, a smaller one than this is left over from the part of x that has settled.</summary>
    private const double Settled = 1e-9;

    /// <summary>A curvature this small, beside that of a direction nearby, is the rounding of a sum whose terms cancel.</summary>
    private const double Flat = 1e-14;

    /// <summary>A slope is plain at this share of its terms. Along a valley that is <see cref="Flat"/> but level, it is at most the root of that.</summary>
    private const double Plain = 1e-5;

    /// <summary>A ray may break a row by <see cref="Region.Margin"/>, which can give a level one a slope of this share of its terms.</summary>
    private const double Leak = 10 * Region.Margin;

    private readonly double[] _startGradient = [.. run.X.Gradient];
    private readonly double[] _start = [.. run.X.X];
    private double[] _tried = [.. run.X.X];

    public bool HasSeenRay { get; private set; }

    /// <summary>Returns null where f cannot fall without end.</summary>
    public static RecessionCheck? For(Run run) =>
        !run.Region.UsesExtent || !run.IsCorrective || run.Objective is INonNegative { IsNonNegative: true } ? null : new(run);

    /// <param name="isLast">Whether the solve is about to end, so that x is tried however little it has grown.</param>
    public void Observe(bool isLast)
    {
        double[] x = run.X.X;
        if (HasSeenRay || !(isLast || Vectors.LargestMagnitude(x) > Growth * Vectors.LargestMagnitude(_tried)))
            return;

        HasSeenRay =
            FallsAlong([.. x.Zip(_tried, (now, before) => now - before)])
            || (isLast && FallsAlong([.. x.Zip(_start, (now, first) => now - first)]));
        _tried = [.. x];
    }

    private bool FallsAlong(double[] direction)
    {
        double size = Vectors.LargestMagnitude(direction);
        for (int j = 0; j < direction.Length; j++)
            direction[j] = Math.Abs(direction[j]) > Settled * size ? direction[j] : 0;

        if (!run.Region.TryKeepOpenPart(direction))
            return false;

        double penalty = run.PenaltyAt(direction),
            first = Vectors.Dot(_startGradient, direction) + penalty,
            now = Vectors.Dot(run.X.Gradient, direction) + penalty,
            terms = Vectors.DotOfMagnitudes(_startGradient, direction);
        bool isSteady = first < -Settled * terms && Math.Abs(now - first) < -0.1 * first;
        bool falls = now < -Leak * Vectors.DotOfMagnitudes(run.X.Gradient, direction);
        return (falls && KeepsFalling(direction, now, mayCurveDown: now < -Plain * terms))
            || ((isSteady || first < -Plain * terms) && IsFlatValley(direction));
    }

    /// <summary>Whether each probe falls at least half as much as the one before, which even −log x does, and 1/x does not.</summary>
    /// <remarks>A convex f stays above its tangent. From a slope that is not plain, a fall below it is the rounding of a flat direction.</remarks>
    private bool KeepsFalling(double[] direction, double slope, bool mayCurveDown)
    {
        double value = run.Value,
            fall = 0;
        for (double t = Stride; fall == 0 || t * Vectors.LargestMagnitude(direction) <= Furthest; t *= Stride)
        {
            double next = Probe(run.X.X, t, direction).Value;
            if (!(value - next > fall / 2) || (!mayCurveDown && next < run.Value + 2 * t * slope))
                return false;
            if (double.IsNegativeInfinity(next))
                break;
            (value, fall) = (next, value - next);
        }

        return true;
    }

    /// <summary>
    /// A direction that is known only to rounding climbs out of a valley in the end. So the valley counts as endless if its floor has no
    /// curvature that doubles can show.
    /// </summary>
    private bool IsFlatValley(double[] direction)
    {
        // Steps of the golden angle give factors that are irregular, and far apart for neighbours.
        double[] across = [.. direction.Select((entry, j) => entry * (1 + Math.Cos(2.4 * j)))];
        // The probes lie so far out that the gradient's change is not lost beside its size at the start.
        double t = 1e6 * Vectors.LargestMagnitude(run.X.X) / Vectors.LargestMagnitude(direction);
        double Rise(double[] way, double length) => Vectors.DotOfDifference(way, Probe(_start, length, way).Gradient, _startGradient);

        // Beside an exponential wall any direction would look flat, so the wall must be no steeper than a quadratic's.
        double wall = Rise(across, t);
        return double.IsFinite(wall)
            && wall > Vectors.DotOfMagnitudes(_startGradient, direction)
            && Rise(direction, t) <= Flat * wall
            && wall <= 3 * Rise(across, t / 2);
    }

    private (double Value, double[] Gradient) Probe(double[] from, double t, double[] direction)
    {
        double[] point = [.. from];
        Vectors.AddScaled(point, t, direction);
        run.Target.Place(point);
        run.Target.Evaluate();
        run.CountGradient();
        return (run.Target.Value + run.PenaltyAt(point), [.. run.Target.Gradient]);
    }
}
