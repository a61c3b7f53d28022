namespace RkFw;

/// <summary>
/// Measures the rounding in each entry of the gradient at x, from second differences along a tiny move, as Moré and Wild do for a
/// function's values. It then says whether that rounding is all that the gap is made of.
/// </summary>
internal sealed class RoundingFloor
{
    /// <summary>x shrinks by this share a sample: enough to change every rounding, and too little for a third derivative to show.</summary>
    private const double Spacing = 1e-10;

    /// <summary>The largest of six second differences is about four deviations of the noise, and four times that is rarely exceeded.</summary>
    private const int Samples = 6,
        Margin = 4;

    private readonly double[] _x,
        _gradient,
        _noise,
        _hessianTimesX;
    private readonly Action<ReadOnlySpan<double>, Span<double>> _differentiate;
    private double _penalty;

    public RoundingFloor(double[] x, Action<ReadOnlySpan<double>, Span<double>> differentiate)
    {
        (_x, _differentiate) = (x, differentiate);
        _gradient = GradientAt(scale: 1);
        _noise = Array.ConvertAll(_gradient, entry => 2e-16 * Math.Abs(entry));
        double[] before = _gradient,
            middle = GradientAt(1 - Spacing);
        for (int sample = 2; sample < 2 + Samples; sample++)
        {
            double[] after = GradientAt(1 - sample * Spacing);
            for (int j = 0; j < x.Length; j++)
                _noise[j] = Math.Max(_noise[j], Math.Abs(before[j] - 2 * middle[j] + after[j]));
            (before, middle) = (middle, after);
        }

        _hessianTimesX = [.. _gradient.Zip(middle, (first, last) => (first - last) / ((1 + Samples) * Spacing))];
    }

    public void AddNoise(double factor, double[] sizes) => Vectors.AddScaled(_noise, factor, sizes);

    /// <summary>Whether x has drifted so far along a flat direction that rounding hides more than the tolerance of f itself.</summary>
    public bool HidesValue(double value, double tolerance) =>
        Vectors.DotOfMagnitudes(_noise, _x)
        > Math.Max(tolerance, 1e-9) * (Math.Abs(value) + Math.Abs(Vectors.Dot(_x, _gradient) - Vectors.Dot(_x, GradientAt(scale: 0))));

    /// <param name="oracle">The region's oracle.</param>
    /// <param name="penalty">The value of any penalty at x.</param>
    /// <param name="allowed">A gap that is small enough as it is.</param>
    /// <param name="tolerance">The user's relative tolerance.</param>
    public bool ExplainsGap(LinearOracle oracle, double penalty, double allowed, double tolerance)
    {
        _penalty = penalty;
        if (IsNoise(oracle, allowed))
            return true;

        var (gap, way) = GapOf(_gradient, oracle);
        AddNoiseOfAtoms(size: Vectors.LargestMagnitude(way));
        return IsNoise(oracle, allowed) || IsAtZero(gap, way, tolerance);
    }

    private bool IsNoise(LinearOracle oracle, double allowed)
    {
        if (Vectors.IndexOfNonFinite(_noise) >= 0)
            return false;

        // An entry that is all noise is set to 0. Beside a far bound its share of the gap would hide a true slope in another.
        double[] denoised = [.. _gradient.Select((entry, j) => Math.Abs(entry) <= Margin * _noise[j] ? 0 : entry)];
        var (gap, way) = GapOf(denoised, oracle, Array.ConvertAll(_noise, noise => Margin * noise));
        double floor = 4e-16 * Vectors.DotOfMagnitudes(denoised, _x);
        for (int j = 0; j < way.Length; j++)
            floor += denoised[j] == 0 ? 0 : Margin * _noise[j] * Math.Abs(way[j]);

        return gap <= allowed + floor;
    }

    /// <summary>A combination of atoms that are larger than x rounds more coarsely than x's own last place, up to half of its digits.</summary>
    private void AddNoiseOfAtoms(double size)
    {
        double share = double.MinNumber(1e-15 * size / Vectors.LargestMagnitude(_x), 1e-8);
        double[] shaken = new double[_x.Length],
            gradient = new double[_x.Length];
        for (int sample = 1; sample <= Samples; sample++)
        {
            for (int j = 0; j < _x.Length; j++)
                shaken[j] = _x[j] * (1 - share * Math.Abs(Math.Sin(sample * (j + 1))));
            _differentiate(shaken, gradient);
            for (int j = 0; j < _x.Length; j++)
                _noise[j] = Math.Max(_noise[j], Math.Abs(gradient[j] - _gradient[j]));
        }
    }

    /// <summary>
    /// Where the least value is 0, rounding leaves a gap which a change in x's tenth digit explains, and which is also small beside
    /// xᵀHx, the size of the terms of f.
    /// </summary>
    private bool IsAtZero(double gap, double[] way, double tolerance)
    {
        // An oracle may return x itself, with the whole gap as its slack.
        double length = way.AsSpan().ContainsAnyExcept(0.0) ? Vectors.SumOfMagnitudes(way) : Vectors.SumOfMagnitudes(_x);
        if (gap <= Math.Min(Spacing * Vectors.LargestMagnitude(_hessianTimesX) * length, tolerance * Vectors.Dot(_hessianTimesX, _x)))
        {
            return true;
        }

        // The origin has no digits at all, so x need only be rounding beside the atom if the gradient vanishes there.
        return Vectors.LargestMagnitude(_x) <= 1e-12 * Vectors.LargestMagnitude(way) && !GradientAt(scale: 0).Any(entry => entry != 0);
    }

    /// <summary>The Frank-Wolfe gap of a gradient at x, and x less the oracle's atom.</summary>
    private (double Gap, double[] Way) GapOf(double[] gradient, LinearOracle oracle, double[]? noise = null)
    {
        var vertex = oracle(gradient, noise);
        double[] way = [.. _x];
        vertex.AddTo(way, -1);
        return (Vectors.Dot(gradient, way) + (_penalty - vertex.Cost) + vertex.Slack, way);
    }

    private double[] GradientAt(double scale)
    {
        double[] gradient = new double[_x.Length];
        _differentiate(Array.ConvertAll(_x, entry => scale * entry), gradient);
        return gradient;
    }
}
