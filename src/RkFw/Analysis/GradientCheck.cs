using static System.FormattableString;

namespace RkFw;

/// <summary>How an objective's gradient compares with central differences of its values, at the entry where they differ most.</summary>
public sealed class GradientCheck
{
    private const double Agreement = 1e-5;

    /// <summary>From one step to the next. It is not whole, so that their rounding errors are unrelated.</summary>
    private const double Growth = 2.13;

    private GradientCheck(int index, double reported, double estimated, bool passed) =>
        (Index, Reported, Estimated, Passed) = (index, reported, estimated, passed);

    /// <summary>The entry at which the two differ most.</summary>
    public int Index { get; }

    /// <summary>The objective's own derivative there.</summary>
    public double Reported { get; }

    /// <summary>The derivative there by central differences.</summary>
    public double Estimated { get; }

    /// <summary>Whether every entry agrees, to 1e-5 of its size plus the error of the differences themselves.</summary>
    public bool Passed { get; }

    /// <summary>Checks the gradient at one point, with two evaluations an entry if it is right and computed in doubles.</summary>
    /// <param name="objective">The objective to check.</param>
    /// <param name="x">A point around which the objective is defined, by 1e-5 of each entry (or by 1e-5, where that is 0). Noisy values take longer steps, while they stay finite.</param>
    /// <exception cref="ArgumentException"><paramref name="x"/> has the wrong length or is not finite.</exception>
    public static GradientCheck At(IObjective objective, ReadOnlySpan<double> x)
    {
        ArgumentNullException.ThrowIfNull(objective);
        Require.Length(x, Require.AtLeast(objective.Dimension, 1), "the objective");
        double[] point = Require.Finite(x),
            gradient = new double[x.Length],
            unused = new double[x.Length];
        double value = objective.Evaluate(point, gradient),
            worst = -1;
        GradientCheck? result = null;
        for (int j = 0; j < point.Length; j++)
        {
            var (estimate, error) = Estimate(j);
            double allowed = Agreement * Math.Abs(estimate) + error + double.Epsilon;
            double excess = double.MinNumber(Math.Abs(gradient[j] - estimate) / allowed, double.MaxValue);
            if (excess > worst)
                (worst, result) = (excess, new(j, gradient[j], estimate, excess <= 1));
        }

        return result!;

        // Rounding spoils short steps and curvature long ones, so the step grows until the error does. Values in floats need long ones.
        (double Estimate, double Error) Estimate(int j)
        {
            double step = 1e-6 * (point[j] == 0 ? 1 : Math.Abs(point[j])),
                longest = 0.3 * Math.Max(1, Math.Abs(point[j])),
                current = Difference(j, step),
                noise = 0;
            (double Estimate, double Error) best = (current, double.PositiveInfinity);
            for (int tried = 0; step < longest && double.IsFinite(current); tried++, step *= Growth)
            {
                if (current != 0 && Math.Abs(gradient[j] - current) <= Agreement * Math.Abs(current))
                    return (current, 0);

                // Two differences can agree by chance, so the noise is the most that any two have shown. One of 0 shows only that f did not change.
                double next = Difference(j, Growth * step);
                noise = Math.Max(noise, Math.Abs(next - current) * step);
                double error = 4 * noise / step;
                if (tried >= 2 && (current != 0 || noise > 0) && error < best.Error)
                    best = (current, error);
                if (error > 100 * best.Error)
                    break;
                current = next;
            }

            const double FloatRounding = 1.2e-7;
            return double.IsFinite(best.Error) ? best : (best.Estimate, FloatRounding * Math.Abs(value) / longest);
        }

        double Difference(int j, double step)
        {
            double centre = point[j];
            point[j] = centre + step;
            double above = objective.Evaluate(point, unused);
            point[j] = centre - step;
            double below = objective.Evaluate(point, unused);
            point[j] = centre;
            return (above - below) / (2 * step);
        }
    }

    /// <summary>The verdict in a sentence.</summary>
    public override string ToString() =>
        Invariant(
            $"The gradient {(Passed ? "agrees" : "disagrees")} with the values: entry {Index} is {Reported:G8}, and differences give {Estimated:G8}."
        );
}
