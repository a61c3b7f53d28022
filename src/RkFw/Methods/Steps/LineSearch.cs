namespace RkFw;

/// <summary>Finds where the slope along a segment is zero. Slopes, unlike values, keep their digits near an optimum.</summary>
internal static class LineSearch
{
    private const int Trials = 60;
    private const double Flat = 1e-5;

    public static double Minimum(Iterate x, Iterate target, double slope)
    {
        if (x.IsQuadratic)
            return x.SlopeChange(target, 1) is var rise && rise > -slope ? -slope / rise : 1;

        double low = 0,
            high = 1,
            previous = 0,
            previousSlope = slope,
            t = 1;
        for (int trial = 1; trial <= Trials && high - low > 1e-9 * high; trial++)
        {
            double current = slope + x.SlopeChange(target, t);
            if (Math.Abs(current) <= -Flat * slope)
                return t;

            // A slope that is not finite, as at the edge of a barrier, counts as rising.
            (low, high) = current <= 0 && double.IsFinite(current) ? (t, high) : (low, t);
            double secant = t - current * (t - previous) / (current - previousSlope);
            if (double.IsFinite(current))
                (previous, previousSlope) = (t, current);
            t =
                secant > low && secant < high && trial % 6 != 0 ? secant
                : low > 0 ? Math.Sqrt(low * high)
                : high / 8;
        }

        return low;
    }
}
