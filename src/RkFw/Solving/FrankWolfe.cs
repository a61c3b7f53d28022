using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Minimises a smooth convex function over a region that is given by its linear oracle.</summary>
public static class FrankWolfe
{
    private static readonly SolveOptions Defaults = new();

    /// <summary>
    /// Minimises with the fastest method that applies: <see cref="Corrective"/>, unless the options ask for a schedule
    /// (<see cref="Averaged"/>) or for another step rule (<see cref="Blended"/>).
    /// </summary>
    /// <inheritdoc cref="Minimize(IObjective, IRegion, Method, SolveOptions, CancellationToken)"/>
    [OverloadResolutionPriority(1)] // A third argument of `new() { ... }` means options.
    public static Solution Minimize(
        IObjective objective,
        IRegion region,
        SolveOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= Defaults;
        cancellationToken.ThrowIfCancellationRequested();
        return OneStepSolve.TrySolve(objective, region, options)
            ?? Minimize(objective, region, options.DefaultMethod, options, cancellationToken);
    }

    /// <summary>Minimises with the given method.</summary>
    /// <param name="objective">The function.</param>
    /// <param name="region">The set to minimise over.</param>
    /// <param name="method">The method.</param>
    /// <param name="options">Tolerance, limits, start and more.</param>
    /// <param name="cancellationToken">Abandons the solve. To stop and keep the point, use <see cref="SolveOptions.Callback"/>.</param>
    /// <returns>The point reached, its gap, and why the solve ended.</returns>
    /// <exception cref="ArgumentException">
    /// The dimensions differ, the region is empty, the start is outside it, or the options would take a step out of it.
    /// </exception>
    /// <exception cref="NotFiniteNumberException">A value, a gradient or an atom is not finite.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static Solution Minimize(
        IObjective objective,
        IRegion region,
        Method method,
        SolveOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        using var threads = Workers.Allow(options?.MaxThreads);
        using var stepper = Begin(objective, region, method, options, cancellationToken);
        while (stepper.Step()) { }
        return stepper.Solution;
    }

    /// <summary>Sets a solve up and measures its start, so that the caller can take it a step at a time.</summary>
    /// <param name="objective">The function.</param>
    /// <param name="region">The set to minimise over.</param>
    /// <param name="method">The method.</param>
    /// <param name="options">Tolerance, limits, start and more. Only the time within steps counts towards a time limit.</param>
    /// <param name="cancellationToken">Abandons the solve.</param>
    /// <exception cref="ArgumentException">The dimensions differ, the region is empty, or the start is outside it.</exception>
    public static Stepper Begin(
        IObjective objective,
        IRegion region,
        Method method,
        SolveOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(objective);
        ArgumentNullException.ThrowIfNull(region);
        ArgumentNullException.ThrowIfNull(method);
        return new(objective, region, method, options ?? Defaults, cancellationToken);
    }

    /// <summary>
    /// Minimises ½‖Ax − y‖² for each of many targets y, on several threads. On a <see cref="Box"/> they share one Gram matrix, so this is the
    /// fast way to solve non-negative least squares for each pixel or spectrum.
    /// </summary>
    /// <param name="matrix">A.</param>
    /// <param name="targets">Each y, with one entry a row.</param>
    /// <param name="region">The set that each x must lie in.</param>
    /// <param name="options">For each solve.</param>
    /// <param name="cancellationToken">Abandons them all.</param>
    /// <returns>One solution a target, in their order, each with its own audited gap.</returns>
    /// <exception cref="ArgumentException">A target has the wrong length or is not finite, or a solve throws it.</exception>
    public static IReadOnlyList<Solution> MinimizeEach(
        Matrix matrix,
        IReadOnlyList<double[]> targets,
        IRegion region,
        SolveOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(matrix);
        ArgumentNullException.ThrowIfNull(targets);
        ArgumentNullException.ThrowIfNull(region);
        using var threads = Workers.Allow(options?.MaxThreads);
        return ManyTargets.Solve(matrix, targets, region, options ?? Defaults, cancellationToken);
    }

    /// <summary>Minimises over a family of regions, from the smallest radius up, as one job that carries its work from each to the next.</summary>
    /// <param name="objective">The function.</param>
    /// <param name="region">The region of a given radius, such as <c>radius => new L1Ball(radius)</c>.</param>
    /// <param name="radii">The radii, in any order.</param>
    /// <param name="options">For each solve. A start applies to the smallest radius, and the tolerance stays relative to f there.</param>
    /// <param name="cancellationToken">Abandons the path.</param>
    /// <returns>One solution a radius, in the order given.</returns>
    /// <exception cref="ArgumentException">A radius is negative or not finite, or a solve throws it.</exception>
    public static IReadOnlyList<Solution> Path(
        IObjective objective,
        Func<double, IRegion> region,
        ReadOnlySpan<double> radii,
        SolveOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(objective);
        ArgumentNullException.ThrowIfNull(region);
        double[] sizes = Require.Each(radii, radius => radius >= 0, "at least 0");
        options ??= Defaults;
        using var threads = Workers.Allow(options.MaxThreads);
        if (objective is LinearModel model && options.TakesMoments(model, sizes.Length, matrices: 1))
        {
            using var moments = RowMoments.Of(model, rows: null);
            objective = GramModel.From(model, moments) ?? objective;
        }

        using var path = new WarmPath(objective, options, cancellationToken);
        var solutions = new Solution[sizes.Length];
        foreach (int i in Enumerable.Range(0, sizes.Length).OrderBy(i => sizes[i]))
            solutions[i] = path.Next(sizes[i], region(sizes[i])).ToSolution();
        return solutions;
    }
}
