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
        var points = trace
            .Where(point => point is { Iteration: > 0, Gap: > 0 })
            .Select(point => (X: Math.Log(point.Iteration), Y: Math.Log(point.Gap), Weight: 1.0 / point.Iteration))
            .ToArray();
        if (points.DistinctBy(point => point.X).Count() < 2)
            throw new ArgumentException("A slope needs two steps with a positive gap. Was RecordTrace set?", nameof(trace));

        double mean = points.Sum(point => point.Weight * point.X) / points.Sum(point => point.Weight);
        return points.Sum(point => point.Weight * (point.X - mean) * point.Y)
            / points.Sum(point => point.Weight * (point.X - mean) * (point.X - mean));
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

        double[] heading = new double[path[0].Length],
            step = new double[heading.Length];
        double total = 0;
        int steps = 0;
        for (int start = 0; start + window < path.Count; start += window)
        {
            TensorPrimitives.Subtract<double>(path[start + window], path[start], heading);
            if (Vectors.Normalise(heading) == 0)
                continue;

            for (int i = start; i < start + window; i++, steps++)
            {
                TensorPrimitives.Subtract<double>(path[i + 1], path[i], step);
                Vectors.AddScaled(step, -Vectors.Dot(step, heading), heading);
                total += Math.Sqrt(Vectors.Dot(step, step));
            }
        }

        return steps == 0 ? 0 : total / steps;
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
}
