namespace RkFw;

/// <summary>
/// A solve that is taken a step at a time, from <see cref="FrankWolfe.Begin(IObjective, IRegion, Method, SolveOptions, CancellationToken)"/>.
/// Pausing between steps, and reading any member, changes no bit of what follows. Use it from one thread at a time.
/// </summary>
public sealed class Stepper : IDisposable
{
    private readonly Solver _solver;
    private readonly int? _maxThreads;
    private Phase _phase;
    private Solution? _solution;

    internal Stepper(IObjective objective, IRegion region, Method method, SolveOptions options, CancellationToken cancellation)
    {
        _maxThreads = options.MaxThreads;
        using var threads = Workers.Allow(_maxThreads);
        _solver = new(objective, region, method, options, cancellation, isSingle: true);
        _solver.PauseClock();
    }

    private enum Phase
    {
        BetweenSteps,

        /// <summary>A step is under way, or threw an exception and left x half moved.</summary>
        WithinStep,
        Ended,
        Disposed,
    }

    /// <summary>The current point, which the next step overwrites. Once the solve has ended, it is that of <see cref="Solution"/>.</summary>
    public ReadOnlySpan<double> X => Answer?.X ?? _solver.Run.X.X;

    /// <summary>f at <see cref="X"/>. Until the solve has ended it comes from the solver's caches, and not from the audit.</summary>
    public double Value => Answer?.Value ?? _solver.Run.Value;

    /// <summary>The gap at <see cref="X"/>. Until the solve has ended it comes from the solver's caches, and not from the audit.</summary>
    public double Gap => Answer?.Gap ?? _solver.Run.Gap;

    /// <summary>The steps taken so far.</summary>
    public int Iterations => _solver.Run.Iteration;

    /// <summary>
    /// The audited answer. Before the solve has ended it is that for the current point, costs about one gradient, and has the status
    /// <see cref="Status.Stopped"/> unless it has converged.
    /// </summary>
    public Solution Solution
    {
        get
        {
            CheckPhase();
            using var threads = Workers.Allow(_maxThreads);
            return _solution ??= _phase == Phase.Ended ? _solver.ToSolution() : _solver.SolutionSoFar();
        }
    }

    private Solution? Answer => CheckPhase() == Phase.Ended ? Solution : null;

    /// <summary>Takes one step. Returns false, and takes none, once the solve has converged or reached a limit of its options.</summary>
    /// <exception cref="InvalidOperationException">An earlier step threw an exception.</exception>
    /// <exception cref="NotFiniteNumberException">A value, a gradient or an atom is not finite.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public bool Step()
    {
        if (CheckPhase() == Phase.Ended)
            return false;

        using var threads = Workers.Allow(_maxThreads);
        (_phase, _solution) = (Phase.WithinStep, null);
        _solver.ResumeClock();
        bool hasStepped = _solver.TryStep();
        _solver.PauseClock();
        _phase = hasStepped ? Phase.BetweenSteps : Phase.Ended;
        return hasStepped;
    }

    /// <summary>Gives back the solve's buffers, and any native solver. A <see cref="Solution"/> that was read stays valid.</summary>
    public void Dispose()
    {
        if (_phase != Phase.Disposed)
            _solver.Dispose();
        _phase = Phase.Disposed;
    }

    private Phase CheckPhase()
    {
        ObjectDisposedException.ThrowIf(_phase == Phase.Disposed, this);
        return _phase != Phase.WithinStep
            ? _phase
            : throw new InvalidOperationException("A step is under way, or has thrown an exception. Begin a new solve.");
    }
}
