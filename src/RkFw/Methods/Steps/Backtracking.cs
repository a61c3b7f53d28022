namespace RkFw;

/// <summary>
/// Short steps under an estimate of the smoothness, which shrinks a little each step and doubles while a step overshoots.
/// This is the published step rule that users ask for by name, so it is not the corrections' Armijo search.
/// </summary>
internal sealed class Backtracking
{
    private const int Trials = 100;
    private double _smoothness;

    public double Next(Iterate x, Iterate target, double slope)
    {
        double squaredLength = Vectors.DotOfDifferences(target.X, x.X, target.X, x.X);
        if (squaredLength == 0)
            return 1;

        _smoothness *= 0.9;
        for (int trial = 0; trial < Trials; trial++)
        {
            // The test is on slopes, as differences of values are lost in rounding long before the gap is.
            double t = Math.Min(1, -slope / (_smoothness * squaredLength));
            if (x.SlopeChange(target, t) is var rise && rise <= -slope && double.IsFinite(rise))
                return t;
            _smoothness = 2 * Math.Max(_smoothness, -slope / squaredLength);
        }

        return 0;
    }
}
