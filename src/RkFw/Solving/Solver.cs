namespace RkFw;

/// <summary>The one loop that every method runs in: measure, report, decide, step.</summary>
internal sealed class Solver : IDisposable
{
    /// <summary>Convex moves damp old rounding errors, so a cache drifts by about √steps units in the last place.</summary>
    private const int RefreshEvery = 4096;

    private readonly SolveOptions _options;
    private readonly RowSums _processes;
    private readonly ConvexityWatch _convexity;
    private readonly Step _step;
    private IRegion _given;
    private Deadline _deadline;
    private StoppingRule _rule;
    private List<TracePoint> _trace = [];
    private Solution? _converged;
    private Status _status;
    private bool _stalled,
        _isLate;

    /// <summary>Sets a solve up, and measures its start. On a path, the tolerances stay relative to an earlier start.</summary>
    public Solver(
        IObjective objective,
        IRegion region,
        Method method,
        SolveOptions options,
        CancellationToken cancellation,
        double? startValue = null
    )
    {
        _given = region;
        _options = options;
        _processes = (objective as IDistributed)?.Processes ?? RowSums.Local;
        _deadline = Deadline.FromNow(options.TimeLimit, cancellation);
        Agree(stop: false);
        Run = new(objective, RegionFor(objective, region), method, options.Stepping);
        try
        {
            Run.Deadline = _processes.Ranks > 1 ? default : _deadline;
            Starts.Begin(Run, region, options);
            StartValue = startValue ?? Run.Value;
            _rule = new(options, StartValue, isCorrective: !method.TakesSmallSteps);
            _convexity = new(Run);
            _step = method.Begin(Run);
        }
        catch
        {
            Run.Dispose();
            throw;
        }
    }

    public Run Run { get; }

    public double StartValue { get; }

    /// <summary>Whether the callback asked to stop.</summary>
    public bool WasStopped { get; private set; }

    /// <summary>Whether the answer is the run's own x, and not an earlier one.</summary>
    public bool EndedAtX => _converged is null;

    public double[] X => _converged?.X ?? Run.X.X;

    public static Region RegionFor(IObjective objective, IRegion region)
    {
        var seen = objective is IPatterned patterned ? Region.Of(region).On(patterned.Pattern) : Region.Of(region);
        if (seen is null)
            throw new ArgumentException($"A matrix completion needs a NuclearBall, not a {region.GetType().Name}.", nameof(region));
        seen.Check(Require.AtLeast(objective.Dimension, 1));
        return seen;
    }

    public void Solve()
    {
        Status? status;
        do
        {
            _convexity.Observe();
            status = Report(Decide()) ?? Advance();
        } while (status is null);

        _status = Conclude(status.Value);
    }

    /// <summary>Begins another solve from the last answer in a larger region, with all that the method has worked out, if it can.</summary>
    public bool TryEnlarge(IRegion region)
    {
        int lastStep = Run.Iteration;
        if (!EndedAtX || !Run.TryEnlarge(RegionFor(Run.Objective, region)))
            return false;

        _given = region;
        _deadline = Deadline.FromNow(_options.TimeLimit, _deadline.Cancellation);
        Run.Deadline = _processes.Ranks > 1 ? default : _deadline;
        _rule = _rule.Next(lastStep);
        _trace = [];
        (WasStopped, _stalled, _isLate) = (false, false, false);
        Agree(stop: false);
        Run.Measure();
        return true;
    }

    public Solution ToSolution() => (_converged ?? Snapshot()).Ended(_status, Run.Iteration, Run.GradientCalls, _trace);

    public void Dispose() => Run.Dispose();

    private Solution Snapshot() =>
        new()
        {
            X = [.. Run.X.X],
            Value = Run.Value,
            Gap = Run.Gap,
            Decomposition = Run.Freeze?.Invoke(),
            Factors = Run.X.Point.Factors,
            Region = _given,
            StartSize = Math.Abs(StartValue),
        };

    /// <summary>Takes a step, or says why there is none. A stall counts only on exact measurements.</summary>
    private Status? Advance()
    {
        while (Run.IsBeyondSearch || !_step())
        {
            _stalled = Run.IsCertified;
            Run.Certify();
            if (Decide() is { } status)
                return status;
        }

        Run.Schedule.Advance();
        if (++Run.Iteration % RefreshEvery == 0)
            Run.X.Refresh();
        Run.Measure();
        Agree(WasStopped);
        return null;
    }

    private Status? Decide()
    {
        if (Verdict() is null && (_converged is not null || !_rule.HasConverged(Run)))
            return null;

        Run.Certify();
        var status = Verdict();

        // A gap need not fall at each step, so the first point that converged is kept in case the last has not.
        if (status is null && _rule.HasConverged(Run) && IsInside())
            _converged ??= Snapshot();
        return status;
    }

    private Status? Verdict()
    {
        Run.Threshold = _rule.Goal(Run);
        if (_rule.HasConverged(Run) && _rule.IsDone(Run) && IsInside())
            return Status.Converged;
        if (WasStopped)
            return Status.Stopped;
        if (_stalled)
            return Status.Stalled;
        if (Run.Iteration >= _options.MaxIterations)
            return Status.IterationLimit;
        return _isLate ? Status.TimeLimit : null;
    }

    private Status Conclude(Status status)
    {
        // From a start where f is nearly 0 no gap is small enough. The default start then gives the scale that it would have had.
        if (status == Status.Stalled && !_rule.HasConverged(Run) && (_options.Start ?? _options.WarmStart?.X) is not null)
            _rule.Reference = double.MaxNumber(_rule.Reference, SizeAtDefaultStart());

        bool isInside = IsInside(),
            convergesHere = isInside && _rule.HasConverged(Run);
        if (convergesHere)
            _converged = null;
        if (_convexity.IsRefuted())
            return Status.NotConvex;
        if (convergesHere || _converged is not null)
            return Status.Converged;
        return isInside ? status : Status.OutsideRegion;
    }

    private double SizeAtDefaultStart()
    {
        Run.Target.Place(new Decomposition(Mixture.Of(Starts.Default(Run))));
        Run.Target.Evaluate();
        Run.CountGradient();
        return Run.Target.IsFinite ? Math.Abs(Run.Target.Value) : 0;
    }

    private bool IsInside() =>
        Run.StayedInside || Membership.Contains(Run.Region, Run.X.Point, Run.Deadline with { Limit = null }, thorough: true) == true;

    /// <summary>Reads the clock and the token. On a cluster, what any process reads or wants holds for all.</summary>
    private void Agree(bool stop)
    {
        Span<double> wishes = [stop ? 1 : 0, _deadline.HasPassed ? 1 : 0, _deadline.Cancellation.IsCancellationRequested ? 1 : 0];
        _processes.Max(wishes);
        if (wishes[2] > 0)
            throw new OperationCanceledException(_deadline.Cancellation);
        WasStopped = wishes[0] > 0;
        _isLate = wishes[1] > 0;
    }

    private Status? Report(Status? status)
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
            GradientDotX = Run.Level,
        };
        WasStopped = _processes.Max(_options.Callback?.Invoke(progress) == false ? 1 : 0) > 0;
        return status ?? (WasStopped ? Decide() : null);
    }
}
