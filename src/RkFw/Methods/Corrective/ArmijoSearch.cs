namespace RkFw;

/// <summary>A move from x to a trial point, as an <see cref="ArmijoSearch"/> tries and shortens it.</summary>
internal interface IMove
{
    /// <summary>The gradient at x times the move, with the change of any penalty. Anything but a negative number ends the search.</summary>
    double Slope();

    /// <summary>f at the trial point, and the change of the gradient times the move. Neither need be finite.</summary>
    (double Value, double Rise) Evaluate();

    /// <summary>Brings the trial point back to a share of the move.</summary>
    void Shorten(double share);
}

/// <summary>A move that was taken.</summary>
/// <param name="Value">f at its end.</param>
/// <param name="Share">How much it is of the move that was first proposed.</param>
/// <param name="Rise">The change of the gradient over it, times it.</param>
internal readonly record struct TakenMove(double Value, double Share, double Rise);

/// <summary>
/// The corrections' backtracking search, under Grippo, Lampariello and Lucidi's nonmonotone Armijo test. f may rise above its last value,
/// but not above its last few, which is what makes spectral steps fast.
/// </summary>
/// <param name="memory">How many values count. With 1, f never rises.</param>
/// <param name="isConvex">Whether slopes prove descent. If not, the values must show it too.</param>
/// <param name="leastShare">The least that one shortening leaves of a move.</param>
internal sealed class ArmijoSearch(int memory, bool isConvex = true, double leastShare = 0.05)
{
    /// <summary>Enough to come back from a step that is thirty orders of magnitude too long.</summary>
    private const int MostTrials = 60;

    /// <summary>The share of the slope's promise that a move must keep, as is usual.</summary>
    private const double SufficientDecrease = 1e-4;

    /// <summary>A change below this share of f has too few digits in the values, and is read from the slopes.</summary>
    private const double Invisible = 1e-10;

    /// <summary>The last values, less the one at the last <see cref="Restart"/>.</summary>
    private readonly double[] _recent = new double[memory];
    private double _change;
    private int _steps;

    public void Restart()
    {
        Array.Clear(_recent);
        _change = 0;
    }

    /// <summary>Shortens a move until it can be taken. Null if it never can.</summary>
    /// <param name="move">The move. It is left at the last point tried.</param>
    /// <param name="value">f at x.</param>
    /// <param name="noise">By how much rounding may lift f beyond twice its size.</param>
    public TakenMove? Search<TMove>(ref TMove move, double value, double noise)
        where TMove : IMove, allows ref struct
    {
        double share = 1;
        for (int trial = 0; trial < MostTrials && move.Slope() is < 0 and double slope; trial++)
        {
            var (next, rise) = move.Evaluate();
            double change = -slope > Invisible * Math.Abs(value) ? next - value : slope + rise / 2;

            // Far out on an open set the slopes can be all rounding, and claim descent where f has plainly soared.
            bool isCredible = double.IsFinite(next + rise) && next - value <= (isConvex ? Math.Abs(value) : 0) + noise;
            if (isCredible && TryAccept(change, slope, rise))
                return new(next, share, rise);

            double shorter = Shorter(slope, double.IsFinite(next) ? rise : double.NaN, trial);
            move.Shorten(shorter);
            share *= shorter;
        }
        return null;
    }

    /// <summary>Takes a move if it is low enough, or still descends at its end.</summary>
    public bool TryAccept(double change, double slope, double rise)
    {
        double highest = _recent[0];
        foreach (double recent in _recent)
            highest = Math.Max(highest, recent);
        if (!double.IsFinite(rise + change) || (_change + change > highest + SufficientDecrease * slope && rise > -slope))
            return false;

        _change += change;
        _recent[_steps++ % _recent.Length] = _change;
        return true;
    }

    /// <summary>The share of a rejected move at which a parabola has its minimum, kept away from both ends.</summary>
    private double Shorter(double slope, double rise, int trial)
    {
        // Most often only the very end of a move lies on the edge of f's domain.
        if (!double.IsFinite(rise))
            return trial == 0 ? 0.9 : 0.3;
        return rise > 0 ? Math.Clamp(-slope / rise, leastShare, 0.7) : 0.5;
    }
}
