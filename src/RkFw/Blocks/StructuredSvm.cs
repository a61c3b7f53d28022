namespace RkFw;

/// <summary>Structured support vector machines, by block-coordinate Frank-Wolfe.</summary>
public static class StructuredSvm
{
    /// <summary>What the cached labellings may take before they are dropped and merged.</summary>
    private const long CacheBytes = 128 << 20;

    /// <summary>The solve has stalled if neither the dual value nor the gap sets a record in so many steps.</summary>
    private const int Patience = 20;

    /// <inheritdoc cref="Train(IStructuredProblem, double, SolveOptions, int, CancellationToken)"/>
    public static Solution Train(
        IStructuredProblem problem,
        double lambda,
        SolveOptions? options = null,
        CancellationToken cancellationToken = default
    ) => Train(problem, lambda, options, seed: 0, cancellationToken);

    /// <summary>Minimises (λ/2)‖w‖² + (1/n) Σᵢ max over y of (Δᵢ(y) − w · ψᵢ(y)).</summary>
    /// <param name="problem">The examples.</param>
    /// <param name="lambda">λ.</param>
    /// <param name="options">Tolerances, which are relative to the value at w = 0, limits, a callback and a trace. A step ends with a whole pass.</param>
    /// <param name="seed">It fixes the order of the examples, and so the result.</param>
    /// <param name="cancellationToken">Abandons the solve.</param>
    /// <returns>w, with its value and duality gap from one whole pass. <see cref="Solution.GradientCalls"/> counts the calls of the oracle.</returns>
    /// <exception cref="ArgumentException">An option sets a start or a step, or the oracle gives a worse labelling than one that is known.</exception>
    /// <exception cref="NotFiniteNumberException">The oracle gives something that is not finite.</exception>
    public static Solution Train(
        IStructuredProblem problem,
        double lambda,
        SolveOptions? options,
        int seed,
        CancellationToken cancellationToken = default
    ) => Train(problem, lambda, options ?? new(), seed, CacheBytes, cancellationToken);

    internal static Solution Train(
        IStructuredProblem problem,
        double lambda,
        SolveOptions options,
        int seed,
        long cacheBytes,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(problem);
        Require.AtLeast(problem.Examples, 1);
        Require.AtLeast(problem.Dimension, 1);
        if ((options.Start ?? options.WarmStart?.X) is not null || options.StepOptions != new SolveOptions().StepOptions)
        {
            throw new ArgumentException(
                "A structured SVM starts at w = 0 and chooses its own steps. Set no start, step rule or schedule.",
                nameof(options)
            );
        }

        var deadline = Deadline.FromNow(options.TimeLimit, cancellation);
        var dual = new BlockCoordinate(problem, Require.Positive(lambda), seed, deadline, cacheBytes);
        var (value, gap) = dual.Certify();
        double allowedGap = options.AbsoluteTolerance + options.Tolerance * value;
        (double Dual, double Gap, int Step) record = (value - gap, gap, 0);
        List<TracePoint> trace = [];
        int step = 0;
        while (true)
        {
            if (value - gap > record.Dual + 1e-14 * value || gap < 0.999 * record.Gap)
                record = (Math.Max(record.Dual, value - gap), Math.Min(record.Gap, gap), step);
            if (options.RecordTrace)
            {
                trace.Add(
                    new()
                    {
                        Iteration = step,
                        GradientCalls = dual.OracleCalls,
                        Elapsed = deadline.Elapsed,
                        Value = value,
                        Gap = gap,
                    }
                );
            }
            bool isStopped =
                options.Callback?.Invoke(
                    new()
                    {
                        Iteration = step,
                        GradientCalls = dual.OracleCalls,
                        X = dual.W,
                        Value = value,
                        Gap = gap,
                    }
                ) == false;

            Status? ending =
                gap <= allowedGap ? Status.Converged
                : isStopped ? Status.Stopped
                : step >= options.MaxIterations ? Status.IterationLimit
                : !deadline.AllowsMore() ? Status.TimeLimit
                : step - record.Step >= Patience ? Status.Stalled
                : null;
            if (ending is { } status)
                return new Solution(new(status, value, gap)) { X = dual.W }.Ended(step, dual.OracleCalls, trace, "block-coordinate");
            dual.Step();
            step++;
            (value, gap) = dual.Certify();
        }
    }
}
