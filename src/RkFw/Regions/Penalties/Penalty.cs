namespace RkFw;

/// <summary>
/// A term λ × norm that is added to f, as in the generalised conditional gradient method. Its oracle minimises gradient · s + λ‖s‖ over
/// the ball of the run's <see cref="Workspace.Extent"/>.
/// </summary>
internal sealed record Penalty(double Lambda, INormBall Ball)
{
    /// <summary>Leaves room for the rounding of the value, which the audit computes again.</summary>
    private const double Safety = 1.01;

    /// <summary>The squares of atoms of this size are still finite.</summary>
    private const double LargestExtent = 1e100;

    /// <summary>The vertices of the ball of some radius, if they lie on the axes.</summary>
    public Axes? AxesAt(double radius) => (Ball as Region)?.Axes is { } axes ? axes with { Radius = radius, Lambda = Lambda } : null;

    /// <summary>The region of this penalty with its λ multiplied.</summary>
    public Region Times(double factor) =>
        Ball is L1Ball ball ? new L1Penalty(factor * Lambda, ball) : new GroupPenalty(factor * Lambda, (GroupNormBall)Ball);

    public double ValueAt(ReadOnlySpan<double> x) => Lambda * Ball.NormOf(x);

    /// <summary>If f cannot be negative, no point with a norm above value/λ can be lower than x, so that ball holds every minimiser.</summary>
    public double ExtentAround(ReadOnlySpan<double> x, double? nonNegativeValue) =>
        nonNegativeValue is > 0 and double value ? Math.Min(Safety * value / Lambda, LargestExtent) : Region.FarFrom(Ball.NormOf(x));

    public void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        double extent = atom.Workspace.Extent;
        if (AxesAt(extent) is { Bounds: not null } limited)
        {
            limited.Solve(gradient, atom);
            return;
        }

        Ball.WithRadius(extent).Solve(gradient, atom);
        if (atom.Dot(gradient) + Lambda * extent >= 0)
            atom.Clear();
        else
            (atom.Cost, atom.IsAtExtent) = (Lambda * extent, true);
    }
}
