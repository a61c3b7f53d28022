namespace RkFw;

/// <summary>
/// What a region knows beyond its oracle, that lets the correction work on its coordinates. Distances are Σ moveⱼ²/mobilityⱼ.
/// Each run has its own.
/// </summary>
internal abstract class Projection
{
    /// <summary>The region's radius, if it is a Euclidean ball about the origin.</summary>
    public virtual double? BallRadius => null;

    /// <summary>Evens out the mobilities where the projection needs them equal.</summary>
    public virtual void Balance(Span<double> mobility) { }

    /// <summary>Moves a point to the nearest of the region. False if it was too far away for that to be exact.</summary>
    public abstract bool Project(Span<double> point, ReadOnlySpan<double> mobility);

    /// <summary>Adds x's face, with its coordinates counted from an offset. By default it has none, and only gradient steps move x.</summary>
    public virtual void Describe(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, int offset, Face face) { }

    /// <summary>Brings a step along a face back onto it or its edge. The coordinates that are not free have mobility 0.</summary>
    public virtual bool Retract(ReadOnlySpan<double> from, Span<double> to, ReadOnlySpan<double> mobility) => true;
}
