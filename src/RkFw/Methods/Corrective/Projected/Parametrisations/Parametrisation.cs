namespace RkFw;

/// <summary>
/// The variables z that a correction moves, and the set that they must stay in. This base takes x itself, for a region that
/// can project.
/// </summary>
internal class Parametrisation(Run run, Curvature curvature)
{
    private ModelSolver? _solver;

    public double[] Z { get; protected set; } = [];

    /// <summary>How much of the gap a correction may leave before the oracle is asked again.</summary>
    public virtual double Reduction => curvature.Precision;

    protected Run Run => run;

    protected Curvature Curvature => curvature;

    /// <summary>Takes in the oracle's answer, and returns the solver of quadratic models in z.</summary>
    public virtual ModelSolver IncludeVertex()
    {
        if (_solver is null)
        {
            Z = [.. run.X.X];
            _solver = new(run.Region, curvature, run.AllowsMore);
        }

        return _solver;
    }

    /// <summary>f at the run's evaluated x, with any penalty. Writes the gradient in z.</summary>
    public virtual double Begin(Span<double> slopes)
    {
        PullBack(run.X.Gradient, slopes);
        return run.X.Value + run.PenaltyAt(run.X.X);
    }

    /// <summary>The same at other variables; NaN if f or its gradient is not finite there.</summary>
    public virtual double Evaluate(ReadOnlySpan<double> z, Span<double> slopes)
    {
        Place(z);
        run.Evaluate();
        return run.X.IsFinite ? Begin(slopes) : double.NaN;
    }

    /// <summary>Brings the curvature to <see cref="Z"/>, which was last evaluated and has these slopes.</summary>
    public virtual void MoveCurvature(Span<double> slopes, double guess) => curvature.MoveTo(run.X.X, run.X.Gradient, guess);

    /// <summary>Ends a step with the run's x at <see cref="Z"/>, if evaluating it has not put it there.</summary>
    public virtual void End() { }

    /// <summary>Puts the run's x at the point that some variables stand for.</summary>
    public virtual void Place(ReadOnlySpan<double> z) => run.X.Place(z);

    /// <summary>The gradient in z.</summary>
    public virtual void PullBack(ReadOnlySpan<double> gradient, Span<double> slopes) => gradient.CopyTo(slopes);

    public virtual Decomposition Decompose()
    {
        if (_solver is null)
            return run.Start;
        return run.Region.DecomposeLater(run.X.X);
    }
}
