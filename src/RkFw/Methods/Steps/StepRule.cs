namespace RkFw;

/// <summary>Returns how much of the segment from an evaluated x to a target to cover, given f's negative slope along it.</summary>
internal delegate double Search(Iterate x, Iterate target, double slope);

/// <summary>How far to go in the direction that a method has chosen.</summary>
/// <remarks>
/// Every rule but the schedule stays on a segment inside the region. If the method's direction does not descend (or, for atoms,
/// a thousand times less than the gap),
/// it steps towards the oracle's atom instead, so a step of zero never repeats.
/// </remarks>
public sealed class StepRule
{
    private readonly Func<Search>? _begin;

    private StepRule(Func<Search>? begin) => _begin = begin;

    /// <summary>The paper's γ(k) = c/(c + k).</summary>
    public static StepRule Schedule { get; } = new(null);

    /// <summary>
    /// The minimum along the segment: in closed form on a quadratic, else by a safeguarded secant search. A linear model needs
    /// no pass over its matrix.
    /// </summary>
    public static StepRule LineSearch { get; } = new(() => RkFw.LineSearch.Minimum);

    /// <summary>
    /// The short step with a local smoothness constant that adapts as the solve goes. It takes about one extra gradient a step.
    /// </summary>
    public static StepRule Backtracking { get; } = new(() => new Backtracking().Next);

    internal bool IsSchedule => _begin is null;

    /// <summary>The minimum of the quadratic bound that a smoothness constant gives. It takes no extra gradient.</summary>
    /// <param name="smoothness">L, such that ‖∇f(x) − ∇f(y)‖ ≤ L‖x − y‖.</param>
    /// <exception cref="ArgumentOutOfRangeException">L is not positive and finite.</exception>
    public static StepRule ShortStep(double smoothness)
    {
        Require.Positive(smoothness);
        return new(() => (x, target, slope) => Math.Min(1, -slope / (smoothness * Vectors.DotOfDifferences(target.X, x.X, target.X, x.X))));
    }

    internal Search? Begin() => _begin?.Invoke();
}
