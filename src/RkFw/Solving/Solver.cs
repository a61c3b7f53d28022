using System.Diagnostics;

namespace RkFw;

/// <summary>The one loop that every method runs in: measure, decide, report, step. The <see cref="Audit"/> has the last word.</summary>
internal sealed class Solver : IDisposable
{
    /// <summary>Convex moves damp old rounding errors, so a cache drifts by about √steps units in the last place.</summary>
    private const int RefreshEvery = 4096;

    private readonly SolveOptions _options;
    private readonly RowSums _processes;
    private readonly ConvexityCheck _convexity;
    private readonly RecessionCheck? _recession;
    private readonly IMethodState _method;
    private readonly Method _named;
    private readonly Criterion _criterion;
    private readonly Auditee _auditee;
    private IRegion _given;
    private Deadline _deadline;
    private StoppingRule _rule;
    private List<TracePoint> _trace = [];
    private Solution? _firstConverged;
    private long _pausedAt,
        _stepCost;
    private int _refusedAt = -1;
    private bool _stalled,
        _isLate;

    /// <summary>Sets a solve up, and measures its start. On a path, the tolerances stay relative to an earlier start.</summary>
    public Solver(
        IObjective objective,
        IRegion region,
        Method method,
        SolveOptions options,
        CancellationToken cancellation,
        double? startValue = null,
        bool isSingle = false
    )
    {
        _given = region;
        _options = options;
        (_named, _stepCost) = (method, method.GradientsAStep);
        _processes = (objective as IDistributed)?.Processes ?? RowSums.Local;
        _deadline = Deadline.FromNow(options.TimeLimit, cancellation);
        SynchroniseStop(stop: false);
        var seen = RegionFor(objective, region);
        Run = new(objective, method.TakesSmallSteps ? seen : seen.WithoutFarBounds(), method, options.StepOptions)
        {
            Tolerances = (options.AbsoluteTolerance, options.Tolerance),
            Earlier = options.Earlier is { Fit: { } fit } earlier ? (earlier.X, fit.FreeTerms) : null,
        };
        try
        {
            SetDeadline(_deadline);

            // A warm start takes too few passes to repay a copy of the matrix, and a path has better estimates.
            bool isFromScratch = isSingle && options is { Start: null, WarmStart: null };
            if (isFromScratch && Run is { IsCorrective: true, X: LinearIterate linear } && Run.Region.AxesAt(1) is { } axes)
                linear.ScreenThroughCopy(axes);
            Starts.Begin(Run, region, options);
            _criterion = new(options, isStrict: !method.TakesSmallSteps, startValue ?? Run.Value)
            {
                Success = Run.IsNonConvex ? Status.Stationary : Status.Converged,
            };
            _criterion.NoteStart(Run.Value, Run.X.X);
            _rule = new(_criterion, _criterion.IsStrict ? Run.NullLoss ?? 0 : 0);
            _auditee = new(Run, _criterion);
            _convexity = new(Run);
            _recession = RecessionCheck.For(Run);
            _method = method.Begin(Run);
        }
        catch
        {
            Run.Dispose();
            throw;
        }
    }

    public Run Run { get; }

    public double StartValue => _criterion.StartValue;

    /// <summary>Whether the callback asked to stop.</summary>
    public bool WasStopped { get; private set; }

    /// <summary>Whether the answer is the run's own x, and not an earlier one.</summary>
    public bool EndedAtX => _firstConverged is null;

    public double[] X => _firstConverged?.X ?? Run.X.X;

    /// <summary>The weights of a linear model's free terms at <see cref="X"/>.</summary>
    public double[] FreeTerms => _firstConverged?.Fit?.FreeTerms ?? _auditee.FreeTerms;

    /// <summary>How the solve ended.</summary>
    public Status Status => _firstConverged?.Status ?? _auditee.Status;

    /// <summary>A linear model's scores as the audit found them, if the solve <see cref="EndedAtX"/>.</summary>
    public ReadOnlySpan<double> Scores => _auditee.Scores;

    private string Route => _method.Route ?? _named.Name;

    public static Region RegionFor(IObjective objective, IRegion region)
    {
        var seen = objective is IPatterned patterned ? Region.Of(region).On(patterned.Pattern) : Region.Of(region);
        if (seen is null)
            throw new ArgumentException($"A matrix completion needs a NuclearBall, not a {region.GetType().Name}.", nameof(region));

        if (
            seen.Bounds is { AreInDataUnits: true }
            && ((objective as GramModel)?.Model ?? objective) is LinearModel { Features: var features }
        )
        {
            seen = seen.ForScales(features.ScaleOfEntry);
        }

        seen.Check(Require.AtLeast(objective.Dimension, 1));
        return seen.Penalty is { Lambda: 0 } ? new Box(seen.Bounds ?? Bounds.None(objective.Dimension)) : seen;
    }

    public void Solve()
    {
        while (TryStep()) { }
    }

    /// <summary>Takes a step, or else ends the solve and returns false.</summary>
    public bool TryStep() => !Review() && Advance();

    /// <summary>Time between this and <see cref="ResumeClock"/> counts towards neither the time limit nor the trace.</summary>
    public void PauseClock() => _pausedAt = _options is { TimeLimit: null, RecordTrace: false } ? 0 : Stopwatch.GetTimestamp();

    public void ResumeClock()
    {
        if (_pausedAt != 0)
            SetDeadline(_deadline with { Began = _deadline.Began + Stopwatch.GetTimestamp() - _pausedAt });
    }

    /// <summary>Audits a copy of x in a run of its own, so that this one goes on as if nobody had looked.</summary>
    public Solution SolutionSoFar()
    {
        using var copy = new Run(Run.Objective, Run.Region, new Corrective(), StepOptions.Usual with { IsNonConvex = Run.IsNonConvex });
        copy.StayedInside = Run.StayedInside;
        copy.Deadline = Run.Deadline with { Limit = null };
        copy.Start = Run.Region.Split(Run.X.Point);
        copy.Measure();
        copy.Certify();

        var auditee = new Auditee(copy, _criterion);
        auditee.Submit(
            (_convexity.HasSeenProof && Run.Objective is not Quadratic) || new ConvexityCheck(copy).IsRefuted(trustsValues: false)
                ? Status.NotConvex
                : Status.Stopped
        );
        return auditee.ToSolution(_given, _method.Decompose()).Ended(Run.Iteration, Run.GradientCalls, [.. _trace], Route);
    }

    /// <summary>Begins another solve from the last answer in a larger region, with all that the method has worked out, if it can.</summary>
    public bool TryEnlarge(IRegion region)
    {
        var larger = RegionFor(Run.Objective, region);
        if (!EndedAtX || !_method.TryEnlarge(larger))
            return false;

        Run.Enlarge(larger);

        _given = region;
        SetDeadline(Deadline.FromNow(_options.TimeLimit, _deadline.Cancellation));
        _rule = _rule.Next();
        _trace = [];
        _refusedAt = -1;
        (WasStopped, _stalled, _isLate) = (false, false, false);
        SynchroniseStop(stop: false);
        Run.Measure();
        _criterion.NoteStart(Run.Value, Run.X.X);
        return true;
    }

    public Solution ToSolution() => (_firstConverged ?? Snapshot()).Ended(Run.Iteration, Run.GradientCalls, _trace, Route);

    public void Dispose() => Run.Dispose();

    private Solution Snapshot() => _auditee.ToSolution(_given, _method.Decompose());

    private void SetDeadline(Deadline deadline)
    {
        _deadline = deadline;
        Run.Deadline = _processes.Ranks > 1 ? default : deadline with { Interrupt = _options.Interrupt };
    }

    /// <summary>Looks at a new x, and tells the trace and the callback of it. Returns whether the solve has ended.</summary>
    private bool Review()
    {
        _convexity.Observe();
        _recession?.Observe(isLast: false);
        bool hasEnded = TryEnd();
        Report();
        return hasEnded || (WasStopped && TryEnd());
    }

    /// <summary>Takes a step, or else ends the solve and returns false. A stall counts only on exact measurements.</summary>
    private bool Advance()
    {
        long callsBefore = Run.GradientCalls;
        while (Run.IsGapLostInRounding || !_method.Step())
        {
            _stalled = Run.IsCertified;
            Run.Certify();
            SynchroniseStop(WasStopped || _options.Interrupt.IsCancellationRequested);
            if (TryEnd())
                return false;
        }

        Run.Schedule.Advance();
        if (++Run.Iteration % RefreshEvery == 0)
            Run.X.Refresh();
        Run.Measure();
        _stepCost = Run.GradientCalls - callsBefore;
        SynchroniseStop(WasStopped);
        return true;
    }

    private bool TryEnd()
    {
        if (Ending() is null && !IsFirstWithinTolerance())
            return false;

        Run.Certify();
        _recession?.Observe(isLast: true);
        if (Ending() == Status.Converged)
        {
            if (_auditee.Submit(Status.Converged) == _criterion.Success)
                return Conclude();

            // The solver's figures may have misled it, so it takes them afresh, and must move on before it asks again.
            _refusedAt = Run.Iteration;
            Run.Recompute();
        }

        if (Ending() is { } ending)
        {
            // From a start where f is nearly 0 no gap is small enough. The default start then gives the scale that it would have had.
            if (
                ending == Status.Stalled
                && (!_criterion.IsStrict || Run.Objective is Objective { IsNonNegative: true })
                && !_rule.MeetsTolerance(Run)
                && (_options.Start ?? _options.WarmStart?.X) is not null
            )
            {
                _criterion.Reference = double.MaxNumber(_criterion.Reference, Math.Abs(Run.ValueAtDefaultStart()));
            }
            _auditee.Submit(ending);
            return Conclude();
        }

        // The gap of small steps need not fall at each, so the first point that converged is kept in case the last has not.
        if (IsFirstWithinTolerance() && _auditee.Submit(Status.Converged) == _criterion.Success)
            _firstConverged = Snapshot();
        return false;
    }

    private bool IsFirstWithinTolerance() => !_criterion.IsStrict && _firstConverged is null && _rule.MeetsTolerance(Run);

    /// <summary>Why the solver would stop now, if it would. An oracle that ran out of time also stalls it, so the clock comes first.</summary>
    private Status? Ending()
    {
        Run.Threshold = _rule.Goal(Run);
        if (_recession?.HasSeenRay == true)
            return Status.Unbounded;
        if (Run.Iteration != _refusedAt && _rule.IsDone(Run))
            return Status.Converged;
        if (WasStopped)
            return Status.Stopped;
        if (_stalled)
            return _isLate ? Status.TimeLimit : Status.Stalled;
        if (Run.Iteration >= _options.MaxIterations || Run.GradientCalls + _stepCost > _options.MaxGradientCalls)
            return Status.IterationLimit;
        return _isLate ? Status.TimeLimit : null;
    }

    private bool Conclude()
    {
        // Far along a ray the values are mostly rounding, and prove nothing about convexity.
        bool isRefuted = _convexity.IsRefuted(trustsValues: _recession?.HasSeenRay != true);
        if (isRefuted)
            _auditee.Submit(Status.NotConvex);
        if (isRefuted || _auditee.Status == _criterion.Success)
            _firstConverged = null;
        return true;
    }

    /// <summary>Reads the clock and the token. On a cluster, what any process reads or wants holds for all.</summary>
    private void SynchroniseStop(bool stop)
    {
        Span<double> wishes = [stop ? 1 : 0, _deadline.HasPassed ? 1 : 0, _deadline.Cancellation.IsCancellationRequested ? 1 : 0];
        _processes.Max(wishes);
        if (wishes[2] > 0)
            throw new OperationCanceledException(_deadline.Cancellation);

        WasStopped = wishes[0] > 0;
        _isLate = wishes[1] > 0;
    }

    private void Report()
    {
        if (_options.RecordTrace)
        {
            _trace.Add(
                new()
                {
                    Iteration = Run.Iteration,
                    GradientCalls = Run.GradientCalls,
                    Elapsed = _deadline.Elapsed,
                    Value = Run.Value,
                    Gap = Run.Gap,
                    Axis = Run.Vertex.Axis is >= 0 and int axis ? axis : null,
                }
            );
        }

        var progress = new Progress
        {
            Iteration = Run.Iteration,
            GradientCalls = Run.GradientCalls,
            X = Run.X.X,
            Value = Run.Value,
            Gap = Run.Gap,
            GradientDotX = Run.GradientDotX,
        };
        WasStopped = _processes.Max(_options.Callback?.Invoke(progress) == false ? 1 : 0) > 0;
    }
}
