using RkFw;

namespace OwnParts;

/// <summary>Armijo's rule: from twice the last step, halve until f falls by a quarter of what its slope promises.</summary>
public sealed class Armijo : IStepRule
{
    private double _last = 1;

    public double Share(Segment segment)
    {
        for (double t = Math.Min(1, 2 * _last); t > 1e-15; t /= 2)
        {
            if (segment.ValueAt(t) <= segment.ValueAt(0) + t * segment.Slope / 4)
                return _last = t;
        }

        return 0;
    }
}
