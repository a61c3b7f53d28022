namespace RkFw;

/// <summary>A step rule of your own. Pass it to a solve through <see cref="StepRule.From"/>.</summary>
public interface IStepRule
{
    /// <summary>How much of the segment to cover, from 0 to 1. A solve ends as stalled when no segment gets more than 0.</summary>
    double Share(Segment segment);
}

/// <summary>f along the segment from x to a target in the region: φ(t) = f(x + t(target − x)), for t from 0 to 1.</summary>
public readonly ref struct Segment
{
    private readonly Run _run;
    private readonly Iterate _target;

    internal Segment(Run run, Iterate target, double slope)
    {
        _run = run;
        _target = target;
        Slope = slope;
    }

    /// <summary>The steps taken so far.</summary>
    public int Iteration => _run.Iteration;

    /// <summary>φ′(0), which is negative.</summary>
    public double Slope { get; }

    /// <summary>‖target − x‖².</summary>
    public double SquaredLength => Vectors.DotOfDifferences(_target.X, _run.X.X, _target.X, _run.X.X);

    /// <summary>φ′(t). It needs no pass over a linear model's matrix, and is NaN where f is not finite.</summary>
    public double SlopeAt(double t) => Slope + _run.X.SlopeChange(_target, t);

    /// <summary>φ(t). Unless t is 0, this costs a gradient.</summary>
    public double ValueAt(double t) => t == 0 ? _run.X.Value : _run.ValueTowards(_target, t);
}
