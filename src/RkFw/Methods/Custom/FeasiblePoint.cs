namespace RkFw;

/// <summary>
/// An atom of the oracle, or a point that a <see cref="CustomMethod"/> keeps. It can only be moved towards another, so it always lies in
/// the region.
/// </summary>
public sealed class FeasiblePoint
{
    private readonly Run _run;

    internal FeasiblePoint(Run run, Atom atom) => (_run, Atom) = (run, atom);

    internal FeasiblePoint(Run run, Iterate iterate) => (_run, Iterate) = (run, iterate);

    internal Atom? Atom { get; }

    internal Iterate? Iterate { get; }

    /// <summary>this ← this + share × (target − this).</summary>
    /// <exception cref="ArgumentException">The share is not from 0 to 1, or the target belongs to another solve.</exception>
    /// <exception cref="InvalidOperationException">This is an atom of the oracle.</exception>
    public void MoveTowards(FeasiblePoint target, double share)
    {
        Check(_run, target, share);
        var own = Iterate ?? throw new InvalidOperationException("An atom cannot be moved. Take a point of your own from CopyX.");
        if (target.Atom is { } atom)
            own.Combine(1 - share, own, [atom], [share]);
        else
            own.Blend(own, target.Iterate!, share);
    }

    internal static void Check(Run run, FeasiblePoint target, double share)
    {
        ArgumentNullException.ThrowIfNull(target);
        if (target._run != run)
            throw new ArgumentException("The point belongs to another solve. Make a method's points within Begin.", nameof(target));
        if (share is not (>= 0 and <= 1))
        {
            throw new ArgumentOutOfRangeException(
                nameof(share),
                share,
                "A share must be from 0 to 1, or the point could leave the region."
            );
        }
    }
}
