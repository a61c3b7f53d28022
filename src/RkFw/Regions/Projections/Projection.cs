namespace RkFw;

/// <summary>
/// What a region knows beyond its oracle, that lets the correction work on its coordinates. Distances are Σ Mⱼ·moveⱼ² for a diagonal metric M, which is given by its inverse.
/// Each run has its own.
/// </summary>
internal abstract class Projection
{
    /// <summary>Evens out the metric's entries where the projection needs them equal.</summary>
    public virtual void EqualiseMetric(Span<double> inverseMetric) { }

    /// <summary>Moves a point to the nearest of the region. False if it was too far away for that to be exact.</summary>
    public abstract bool Project(Span<double> point, ReadOnlySpan<double> inverseMetric);

    /// <summary>Ends a gradient step of this length. Under a penalty that is its proximal map, and otherwise the projection.</summary>
    public virtual bool Proximal(Span<double> point, ReadOnlySpan<double> inverseMetric, double length) => Project(point, inverseMetric);

    /// <summary>By how much a penalty rises from one point to another.</summary>
    public virtual double PenaltyChange(ReadOnlySpan<double> from, ReadOnlySpan<double> to) => 0;

    /// <summary>Adds x's face, with its coordinates counted from an offset. By default it has none, and only gradient steps move x.</summary>
    public virtual void DescribeFace(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, int offset, Face face) { }

    /// <summary>Brings a step along the face last described back onto it or its edge. The coordinates that are not free have an inverse metric of 0.</summary>
    public virtual bool Retract(ReadOnlySpan<double> from, Span<double> to, ReadOnlySpan<double> inverseMetric) => true;
}
