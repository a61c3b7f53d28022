using System.Numerics.Tensors;

namespace RkFw;

/// <summary>The paper's measures of how a solve went.</summary>
public static class Convergence
{
    /// <summary>
    /// The exponent p of gap ≈ C·kᵖ: a least-squares line through log gap against log k, with each decade of k counting equally.
    /// </summary>
    /// <param name="trace">A solution's trace, or the part of it to fit. The start and gaps of 0 are left out.</param>
    /// <exception cref="ArgumentException">Fewer than two steps are left.</exception>
    public static double Slope(IEnumerable<TracePoint> trace)
    {
        ArgumentNullException.ThrowIfNull(trace);
        return TrySlope(trace)
            ?? throw new ArgumentException("A slope needs two steps with a positive gap. Was RecordTrace set?", nameof(trace));
    }

    /// <summary>
    /// The mean of ‖(I − d̄d̄ᵀ/‖d̄‖²) d‖, where d is a step and d̄ the whole move of its window, over consecutive windows.
    /// A window with d̄ = 0 is skipped, and if all are, the energy is 0.
    /// </summary>
    /// <param name="path">The iterates, the start included.</param>
    /// <param name="window">The steps in a window.</param>
    /// <exception cref="ArgumentException">The path is shorter than a window, or its points differ in length.</exception>
    public static double ZigZagEnergy(IReadOnlyList<double[]> path, int window)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (path.Count <= Require.AtLeast(window, 1))
        {
            throw new ArgumentException(
                $"A window of {window} steps needs {window + 1} points, but the path has {path.Count}.",
                nameof(path)
            );
        }

        for (int i = 0; i < path.Count; i++)
            Require.Length(path[i], path[0].Length, "the first point", $"path[{i}]");

        var zigZag = new ZigZag(path[0], window);
        foreach (double[] point in path.Skip(1))
            zigZag.Add(point);
        return zigZag.Energy;
    }

    /// <summary>
    /// The paper's discretisation error: after each step, the distance of x from the method's flow at the same time. The flow is the
    /// same method with a thousandth of the time step.
    /// </summary>
    /// <param name="objective">The function to minimise.</param>
    /// <param name="region">The set that x must lie in.</param>
    /// <param name="method">A method that follows a schedule.</param>
    /// <param name="steps">How many steps to take.</param>
    /// <param name="timeStep">Their <see cref="SolveOptions.TimeStep"/>.</param>
    /// <exception cref="ArgumentException">The method has no schedule.</exception>
    public static double[] DistanceFromFlow(IObjective objective, IRegion region, Method method, int steps, double timeStep = 1)
    {
        const int Substeps = 1000;
        ArgumentNullException.ThrowIfNull(method);
        if (!method.FollowsSchedule)
            throw new ArgumentException($"{method.Name} follows no schedule, and so has no flow.", nameof(method));

        var options = new SolveOptions
        {
            Tolerance = 0,
            MaxIterations = int.MaxValue,
            TimeStep = timeStep,
        };
        options = options with { FirstIndex = method.ScheduleFor(options.StepOptions).First };
        using var scheme = FrankWolfe.Begin(objective, region, method, options);
        using var flow = FrankWolfe.Begin(objective, region, method, options with { TimeStep = timeStep / Substeps });
        double[] distances = new double[Require.AtLeast(steps, 1)];
        foreach (ref double distance in distances.AsSpan())
        {
            scheme.Step();
            for (int substep = 0; substep < Substeps; substep++)
                flow.Step();
            distance = TensorPrimitives.Distance(scheme.X, flow.X);
        }

        return distances;
    }

    /// <summary>
    /// When the manifold was identified: the last step, from 1, that took a one-hot atom outside the optimum's support; 0 if
    /// none did.
    /// </summary>
    /// <param name="trace">A solution's trace. It holds the first atom of each step.</param>
    /// <param name="optimum">
    /// A point with the final support, whose other entries are exactly 0, as <see cref="Corrective"/> leaves them.
    /// </param>
    /// <exception cref="ArgumentException">The trace is empty, or names a coordinate that the optimum lacks.</exception>
    public static int IdentificationStep(IReadOnlyList<TracePoint> trace, ReadOnlySpan<double> optimum)
    {
        ArgumentNullException.ThrowIfNull(trace);
        if (trace.Count == 0)
            throw new ArgumentException("The trace is empty. Was RecordTrace set?", nameof(trace));

        // No step was taken from the last point.
        for (int i = trace.Count - 2; i >= 0; i--)
        {
            if (trace[i].Axis >= optimum.Length)
            {
                throw new ArgumentException(
                    $"The trace has an atom on coordinate {trace[i].Axis}, but the optimum has {optimum.Length} entries.",
                    nameof(optimum)
                );
            }

            if (trace[i].Axis is { } axis && optimum[axis] == 0)
                return trace[i].Iteration + 1;
        }

        return 0;
    }

    internal static double? TrySlope(IEnumerable<TracePoint> trace)
    {
        var points = trace
            .Where(point => point is { Iteration: > 0, Gap: > 0 })
            .Select(point => (X: Math.Log(point.Iteration), Y: Math.Log(point.Gap), Weight: 1.0 / point.Iteration))
            .ToArray();
        if (points.DistinctBy(point => point.X).Count() < 2)
            return null;

        double mean = points.Sum(point => point.Weight * point.X) / points.Sum(point => point.Weight);
        return points.Sum(point => point.Weight * (point.X - mean) * point.Y)
            / points.Sum(point => point.Weight * (point.X - mean) * (point.X - mean));
    }
}
