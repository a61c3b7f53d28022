using System.Diagnostics;

namespace RkFw;

/// <summary>The one loop that every method runs in: measure, report, decide, step.</summary>
internal sealed class Solver(Run run, SolveOptions options)
{
    /// <summary>Convex moves damp old rounding errors, so a cache drifts by about √steps units in the last place.</summary>
    private const int RefreshEvery = 4096;

    private readonly long _began = Stopwatch.GetTimestamp();
    private readonly List<TracePoint> _trace = [];
    private double _startSize;
    private bool _stopped,
        _stalled;

    public Solution Solve(Method method, IRegion region)
    {
        run.Measure();
        _startSize = Math.Abs(run.Value);
        var step = method.Begin(run);
        Status? status;
        while ((status = Report(Decide())) is null && (status = Advance(step)) is null)
            run.Cancellation.ThrowIfCancellationRequested();

        return new()
        {
            X = run.X.X,
            Value = run.Value,
            Gap = run.Gap,
            Status = status == Status.Converged || IsInside() ? status.Value : Status.OutsideRegion,
            Iterations = run.Iteration,
            GradientCalls = run.GradientCalls,
            Trace = _trace,
            Atoms = run.ActiveSet?.Shares() ?? [],
            Factors = (run.X as CompletionIterate)?.Factors,
            Region = region,
            StartSize = _startSize,
        };
    }

    /// <summary>Takes a step, or says why there is none. A stall counts only on exact measurements.</summary>
    private Status? Advance(Step step)
    {
        while (run.IsBeyondSearch || !step())
        {
            _stalled = run.IsCertified;
            run.Certify();
            if (Decide() is { } status)
                return status;
        }

        run.Schedule.Advance();
        if (++run.Iteration % RefreshEvery == 0)
            run.X.Refresh();
        run.Measure();
        return null;
    }

    private Status? Decide()
    {
        if (Verdict() is null)
            return null;
        run.Certify();
        return Verdict();
    }

    private Status? Verdict()
    {
        run.Threshold = options.AbsoluteTolerance + options.Tolerance * Math.Max(_startSize, Math.Abs(run.Value));
        return run.Gap <= run.Threshold && IsInside() ? Status.Converged
            : _stopped ? Status.Stopped
            : _stalled ? Status.Stalled
            : run.Iteration >= options.MaxIterations ? Status.IterationLimit
            : options.TimeLimit is { } limit && Stopwatch.GetElapsedTime(_began) >= limit ? Status.TimeLimit
            : null;
    }

    private bool IsInside() =>
        run.StayedInside
        || (
            run.X is CompletionIterate completion
                ? ((NuclearBall)run.Region).Holds(completion.Factors.Terms.Sum(term => Math.Abs(term.Weight)))
                : run.Region.Contains(run.X.X) == true
        );

    private Status? Report(Status? status)
    {
        if (options.RecordTrace)
        {
            _trace.Add(
                new()
                {
                    Iteration = run.Iteration,
                    GradientCalls = run.GradientCalls,
                    Elapsed = Stopwatch.GetElapsedTime(_began),
                    Value = run.Value,
                    Gap = run.Gap,
                    Axis = run.Vertex.Axis is >= 0 and int axis ? axis : null,
                }
            );
        }

        _stopped =
            options.Callback?.Invoke(
                new()
                {
                    Iteration = run.Iteration,
                    GradientCalls = run.GradientCalls,
                    X = run.X.X,
                    Value = run.Value,
                    Gap = run.Gap,
                }
            ) == false;
        return status ?? (_stopped ? Decide() : null);
    }
}
