namespace RkFw;

/// <summary>Constraints that are known to have a point, with what is known of their extent.</summary>
internal sealed class CheckedSet
{
    private readonly Lazy<Bounds?> _closed;

    /// <summary>The interior-point method finds most points sooner than the native solver is loaded, but only that one can prove that there is none.</summary>
    public CheckedSet(Constraints constraints, CancellationToken cancellation)
    {
        Constraints = constraints;
        Implied = ImpliedBounds.Of(constraints);
        _closed = new(() => BoundingBox.Close(constraints, Implied));

        double[] nearest = [.. Enumerable.Range(0, Implied.Dimension).Select(constraints.Bounds.Nearest)];
        Point = constraints.Hold(nearest)
            ? nearest
            : InteriorPoint.FindPoint(constraints, cancellation) ?? BoundingBox.FindPoint(constraints, Implied, cancellation);
    }

    public Constraints Constraints { get; }

    public Bounds Implied { get; }

    /// <summary>A point that meets the constraints, with integers relaxed.</summary>
    public double[] Point { get; }

    /// <inheritdoc cref="BoundingBox.Close"/>
    public Bounds? Closed => _closed.Value;
}
