namespace RkFw;

/// <summary>The projections of a product's parts, side by side.</summary>
internal sealed class ProductProjection((Projection Projection, Range Stretch)[] parts) : Projection
{
    public override void EqualiseMetric(Span<double> inverseMetric)
    {
        foreach (var (projection, stretch) in parts)
            projection.EqualiseMetric(inverseMetric[stretch]);
    }

    public override bool Project(Span<double> point, ReadOnlySpan<double> inverseMetric) => Proximal(point, inverseMetric, length: 0);

    public override bool Proximal(Span<double> point, ReadOnlySpan<double> inverseMetric, double length)
    {
        foreach (var (projection, stretch) in parts)
        {
            if (!projection.Proximal(point[stretch], inverseMetric[stretch], length))
                return false;
        }

        return true;
    }

    public override double PenaltyChange(ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        double change = 0;
        foreach (var (projection, stretch) in parts)
            change += projection.PenaltyChange(from[stretch], to[stretch]);
        return change;
    }

    public override void DescribeFace(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, int offset, Face face)
    {
        foreach (var (projection, stretch) in parts)
            projection.DescribeFace(x[stretch], gradient[stretch], offset + stretch.Start.Value, face);
    }

    public override bool Retract(ReadOnlySpan<double> from, Span<double> to, ReadOnlySpan<double> inverseMetric)
    {
        foreach (var (projection, stretch) in parts)
        {
            if (!projection.Retract(from[stretch], to[stretch], inverseMetric[stretch]))
                return false;
        }

        return true;
    }
}
