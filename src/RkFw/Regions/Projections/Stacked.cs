namespace RkFw;

/// <summary>The projections of a product's parts, side by side.</summary>
internal sealed class Stacked((Projection Projection, Range Stretch)[] parts) : Projection
{
    public override void Balance(Span<double> mobility)
    {
        foreach (var (projection, stretch) in parts)
            projection.Balance(mobility[stretch]);
    }

    public override bool Project(Span<double> point, ReadOnlySpan<double> mobility)
    {
        foreach (var (projection, stretch) in parts)
        {
            if (!projection.Project(point[stretch], mobility[stretch]))
                return false;
        }

        return true;
    }

    public override void Describe(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, int offset, Face face)
    {
        foreach (var (projection, stretch) in parts)
            projection.Describe(x[stretch], gradient[stretch], offset + stretch.Start.Value, face);
    }

    public override bool Retract(ReadOnlySpan<double> from, Span<double> to, ReadOnlySpan<double> mobility)
    {
        foreach (var (projection, stretch) in parts)
        {
            if (!projection.Retract(from[stretch], to[stretch], mobility[stretch]))
                return false;
        }

        return true;
    }
}
