using static System.FormattableString;

namespace RkFw;

/// <summary>How an objective's gradient compares with central differences of its values, at the entry where they differ most.</summary>
public sealed class GradientCheck
{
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

    /// <summary>Checks the gradient at one point, with four evaluations an entry.</summary>
    /// <param name="objective">The objective to check.</param>
    /// <param name="x">A point around which the objective is defined, by 1e-5 of each entry (or by 1e-5, where that is 0).</param>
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
            double step = 1e-5 * (point[j] == 0 ? 1 : Math.Abs(point[j]));
            double coarse = Difference(j, step),
                fine = Difference(j, step / 2);
            double allowed = 1e-5 * Math.Abs(fine) + Math.Abs(fine - coarse) + 1e-14 * Math.Abs(value) / step + double.Epsilon;
            double excess = double.MinNumber(Math.Abs(gradient[j] - fine) / allowed, double.MaxValue);
            if (excess > worst)
                (worst, result) = (excess, new(j, gradient[j], fine, excess <= 1));
        }

        return result!;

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
