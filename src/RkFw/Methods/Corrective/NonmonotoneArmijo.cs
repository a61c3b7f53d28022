namespace RkFw;

/// <summary>Grippo, Lampariello and Lucidi's nonmonotone Armijo test. f may rise above its last value, but not above its last few, which is what makes spectral steps fast.</summary>
internal sealed class NonmonotoneArmijo(int memory)
{
    private readonly double[] _recent = new double[memory];
    private int _steps;

    /// <summary>How much f has changed since <see cref="Restart"/>.</summary>
    public double TotalChange { get; private set; }

    /// <summary>The change of f over a move. One too small to show in the values is read from the slopes.</summary>
    /// <param name="before">f before the move.</param>
    /// <param name="after">f after it.</param>
    /// <param name="slope">The gradient before it, times the move.</param>
    /// <param name="rise">The change of the gradient, times the move.</param>
    public static double Change(double before, double after, double slope, double rise) =>
        -slope > 1e-10 * Math.Abs(before) || !double.IsFinite(after) ? after - before : slope + rise / 2;

    /// <summary>The share of a rejected move at which a parabola has its minimum, kept away from both ends.</summary>
    public static double Shorter(double slope, double rise) => rise > 0 ? Math.Clamp(-slope / rise, 0.05, 0.7) : 0.5;

    public void Restart()
    {
        Array.Clear(_recent);
        TotalChange = 0;
    }

    /// <summary>Takes the move if it is low enough, or still descends at its end.</summary>
    public bool TryAccept(double change, double slope, double rise)
    {
        double highest = _recent[0];
        foreach (double recent in _recent)
            highest = Math.Max(highest, recent);
        if (!double.IsFinite(rise + change) || (TotalChange + change > highest + 1e-4 * slope && rise > -slope))
            return false;

        TotalChange += change;
        _recent[_steps++ % _recent.Length] = TotalChange;
        return true;
    }
}
