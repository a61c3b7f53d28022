namespace RkFw;

/// <summary>An objective given as a lambda.</summary>
/// <param name="dimension">The length of x.</param>
/// <param name="evaluate">Takes x and a span for the gradient, fills that, and returns f(x).</param>
/// <exception cref="ArgumentOutOfRangeException"><paramref name="dimension"/> is not positive.</exception>
public sealed class Objective(int dimension, Func<ReadOnlySpan<double>, Span<double>, double> evaluate) : IObjective
{
    private readonly Func<ReadOnlySpan<double>, Span<double>, double> _evaluate = evaluate
        ?? throw new ArgumentNullException(nameof(evaluate));

    /// <inheritdoc/>
    public int Dimension { get; } = Require.AtLeast(dimension, 1);

    /// <inheritdoc/>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient) => _evaluate(x, gradient);
}
