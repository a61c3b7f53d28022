namespace RkFw;

/// <summary>A solve as a <see cref="CustomMethod"/> sees it. Before each step it has the gradient and the oracle's atom at x.</summary>
public sealed class MethodRun
{
    private readonly Run _run;
    private readonly FeasiblePoint _other;
    private readonly ActiveSetMoves? _moves;
    private Iterate? _elsewhere;
    private bool _mayStep,
        _hasMoved;

    internal MethodRun(Run run, ActiveSetMoves? moves)
    {
        (_run, _moves) = (run, moves);
        Vertex = new(run, run.Vertex);
        _other = new(run, run.NewAtom());
    }

    /// <summary>The current point.</summary>
    public ReadOnlySpan<double> X => _run.X.X;

    /// <summary>The k at which the schedule's γ is c/(c + k). It is whole unless a time step is set.</summary>
    public double Index => _run.Schedule.Index;

    /// <summary>The gap at x.</summary>
    public double Gap => _run.Gap;

    /// <summary>∇f · (v − x), for the worst atom v of x.</summary>
    /// <exception cref="InvalidOperationException">The method keeps no atoms, or no step is under way.</exception>
    public double AwayGap => RankedAtoms.AwayGap;

    /// <summary>∇f(x).</summary>
    public ReadOnlySpan<double> Gradient => _run.X.Gradient;

    /// <summary>The oracle's atom for <see cref="Gradient"/>.</summary>
    public FeasiblePoint Vertex { get; }

    private ActiveSetMoves RankedAtoms
    {
        get
        {
            CheckMayStep();
            return _moves
                ?? throw new InvalidOperationException("An away step needs the atoms of x. Pass keepsAtoms: true to CustomMethod.");
        }
    }

    /// <summary>The schedule's γᵖ at this step, for γ = c/(c + k).</summary>
    /// <param name="power">p.</param>
    public double Gamma(double power = 1) => _run.Schedule.Gamma(power);

    /// <summary>A new point at x, which the method can move and keep. This allocates, so call it as a solve begins.</summary>
    public FeasiblePoint CopyX() => new(_run, _run.X.Copy());

    /// <summary>The gradient at another point, which counts as a call. The next call overwrites it.</summary>
    /// <exception cref="ArgumentException">The point belongs to another solve.</exception>
    public ReadOnlySpan<double> GradientAt(FeasiblePoint point)
    {
        FeasiblePoint.Check(_run, point, share: 1);
        _elsewhere ??= _run.X.Sibling();
        if (point.Atom is { } atom)
            _elsewhere.Combine(0, _run.X, [atom], [1]);
        else
            _elsewhere.Blend(_run.X, point.Iterate!, 1);
        return _run.GradientAt(_elsewhere);
    }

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
        CheckMayStep();
        _mayStep = false;
        if (_moves is not null)
        {
            _hasMoved = _moves.Towards(
                _moves.Vertex(
                    target.Atom ?? throw new ArgumentException("A method that keeps atoms can only step towards an atom.", nameof(target))
                )
            );
        }
        else
        {
            _hasMoved = target.Atom is { } atom ? _run.Moves.Towards(atom, share) : _run.Moves.Towards(target.Iterate!, share);
        }
    }

    /// <summary>Moves weight from the worst atom of x to its others, by a line search. If that gains nothing, the step may still be taken another way.</summary>
    /// <returns>Whether x moved.</returns>
    /// <inheritdoc cref="AwayGap" path="/exception"/>
    public bool TryStepAway()
    {
        _hasMoved = RankedAtoms.AwayFrom(RankedAtoms.Worst);
        _mayStep = !_hasMoved;
        return _hasMoved;
    }

    /// <summary>Runs the user's step, and returns whether it moved x.</summary>
    internal bool Take(Action step)
    {
        (_mayStep, _hasMoved) = (true, false);
        _moves?.Rank();
        step();
        _mayStep = false;
        return _hasMoved;
    }

    private void CheckMayStep()
    {
        if (!_mayStep)
            throw new InvalidOperationException("StepTowards and the away step may be used only within a step, which moves x only once.");
    }
}
