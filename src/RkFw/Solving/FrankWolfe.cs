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
    ) => Minimize(objective, region, (options ?? Defaults).DefaultMethod, options, cancellationToken);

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
        ArgumentNullException.ThrowIfNull(objective);
        ArgumentNullException.ThrowIfNull(region);
        ArgumentNullException.ThrowIfNull(method);
        options ??= Defaults;
        using var threads = Workers.Allow(options.MaxThreads);
        using var solver = new Solver(objective, region, method, options, cancellationToken);
        solver.Solve();
        return solver.ToSolution();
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
        if (objective is LinearModel model && options.DefaultMethod is Corrective && GramModel.Pays(model, sizes.Length, matrices: 1))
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
