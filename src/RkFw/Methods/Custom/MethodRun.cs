namespace RkFw;

/// <summary>A solve as a <see cref="CustomMethod"/> sees it. Before each step it has the gradient and the oracle's atom at x.</summary>
public sealed class MethodRun
{
    private readonly Run _run;
    private readonly FeasiblePoint _other;
    private bool _mayStep,
        _hasMoved;

    internal MethodRun(Run run)
    {
        _run = run;
        Vertex = new(run, run.Vertex);
        _other = new(run, run.NewAtom());
    }

    /// <summary>∇f(x).</summary>
    public ReadOnlySpan<double> Gradient => _run.X.Gradient;

    /// <summary>The oracle's atom for <see cref="Gradient"/>.</summary>
    public FeasiblePoint Vertex { get; }

    /// <summary>The schedule's γᵖ at this step, for γ = c/(c + k).</summary>
    /// <param name="power">p.</param>
    public double Gamma(double power = 1) => _run.Schedule.Gamma(power);

    /// <summary>A new point at x, which the method can move and keep. This allocates, so call it as a solve begins.</summary>
    public FeasiblePoint CopyX() => new(_run, _run.X.Copy());

    /// <summary>The oracle's atom for any other gradient. The next call overwrites it.</summary>
    /// <exception cref="ArgumentException">The gradient has the wrong length, or is not finite.</exception>
    public FeasiblePoint Oracle(ReadOnlySpan<double> gradient)
    {
        Require.Length(gradient, _run.Objective.Dimension, "the objective");
        if (Vectors.IndexOfNonFinite(gradient) is >= 0 and int at)
            throw new ArgumentException($"The gradient is non-finite at index {at}.", nameof(gradient));

        _run.Oracle(gradient, _other.Atom!);
        return _other;
    }

    /// <summary>x ← x + share × (target − x). Under a step rule other than the schedule, the rule chooses the share.</summary>
    /// <exception cref="ArgumentException">The share is not from 0 to 1, or the target belongs to another solve.</exception>
    /// <exception cref="InvalidOperationException">This is not the first call within a step.</exception>
    public void StepTowards(FeasiblePoint target, double share)
    {
        FeasiblePoint.Check(_run, target, share);
        if (!_mayStep)
            throw new InvalidOperationException("StepTowards may be called only within a step, and only once.");

        _mayStep = false;
        _hasMoved = target.Atom is { } atom ? _run.Moves.Towards(atom, share) : _run.Moves.Towards(target.Iterate!, share);
    }

    /// <summary>Runs the user's step, and returns whether it moved x.</summary>
    internal bool Take(Action step)
    {
        (_mayStep, _hasMoved) = (true, false);
        step();
        _mayStep = false;
        return _hasMoved;
    }
}
