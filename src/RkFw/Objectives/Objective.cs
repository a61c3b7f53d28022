namespace RkFw;

/// <summary>An objective given as a lambda.</summary>
/// <remarks>The default method uses the curvature if you give it, and otherwise learns it from the gradients.</remarks>
/// <param name="dimension">The length of x.</param>
/// <param name="evaluate">Takes x and a span for the gradient, fills that, and returns f(x).</param>
/// <exception cref="ArgumentOutOfRangeException"><paramref name="dimension"/> is not positive.</exception>
public sealed class Objective(int dimension, Func<ReadOnlySpan<double>, Span<double>, double> evaluate) : IObjective, INonNegative
{
    /// <summary>Stands in for the infinite curvature that x^1.5, say, has at 0.</summary>
    private const double Steepest = 1e100;

    private readonly Func<ReadOnlySpan<double>, Span<double>, double> _evaluate = evaluate
        ?? throw new ArgumentNullException(nameof(evaluate));

    /// <inheritdoc/>
    public int Dimension { get; } = Require.AtLeast(dimension, 1);

    /// <summary>Takes x and a span of zeros, and writes the second derivative in each entry of x. Optional.</summary>
    public Action<ReadOnlySpan<double>, Span<double>>? HessianDiagonal { get; init; }

    /// <summary>Takes x, a vector v and a span of zeros, and writes the Hessian at x times v. Optional.</summary>
    public Action<ReadOnlySpan<double>, ReadOnlySpan<double>, Span<double>>? HessianProduct { get; init; }

    /// <summary>
    /// Your promise that f is nowhere below 0. The default method's gap is then at most the value, and it has converged once f is below
    /// the tolerance times f at the start. A negative value throws <see cref="ArgumentException"/>.
    /// </summary>
    public bool IsNonNegative { get; init; }

    double? INonNegative.NullLoss => null;

    /// <inheritdoc/>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        double value = _evaluate(x, gradient);
        return IsNonNegative && value < 0
            ? throw new ArgumentException(
                FormattableString.Invariant(
                    $"IsNonNegative is set, but the objective gave {value:G4}. If that is rounding, return 0 for it."
                )
            )
            : value;
    }

    internal bool TryDiagonal(ReadOnlySpan<double> x, Span<double> diagonal)
    {
        if (HessianDiagonal is null)
            return false;

        diagonal.Clear();
        HessianDiagonal(x, diagonal);
        for (int j = 0; j < diagonal.Length; j++)
        {
            if (double.IsNaN(diagonal[j]))
                throw new NotFiniteNumberException($"HessianDiagonal gave a NaN in entry {j}.");
            diagonal[j] = Math.Clamp(diagonal[j], 0, Steepest);
        }

        return true;
    }
}
