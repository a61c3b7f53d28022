namespace RkFw;

/// <summary>Returns how much of the segment from an evaluated x to a target to cover, given f's negative slope along it.</summary>
internal delegate double StepSize(Iterate x, Iterate target, double slope);

/// <summary>How far to go in the direction that a method has chosen.</summary>
/// <remarks>
/// Every rule but the schedule stays on a segment inside the region. If the method's direction does not descend (or, for atoms,
/// a thousand times less than the gap),
/// it steps towards the oracle's atom instead, so a step of zero never repeats.
/// </remarks>
public sealed class StepRule
{
    private readonly Func<Run, StepSize>? _begin;

    private StepRule(Func<Run, StepSize>? begin) => _begin = begin;

    /// <summary>The paper's γ(k) = c/(c + k).</summary>
    public static StepRule Schedule { get; } = new(null);

    /// <summary>
    /// The minimum along the segment: in closed form on a quadratic, else by a safeguarded secant method. A linear model needs
    /// no pass over its matrix.
    /// </summary>
    public static StepRule LineSearch { get; } = new(_ => RkFw.LineSearch.Minimum);

    /// <summary>
    /// The short step with a local smoothness constant that adapts as the solve goes. It takes about one extra gradient a step.
    /// </summary>
    public static StepRule Backtracking { get; } = new(_ => new Backtracking().Next);

    internal bool IsSchedule => _begin is null;

    /// <summary>The minimum of the quadratic bound that a smoothness constant gives. It takes no extra gradient.</summary>
    /// <param name="smoothness">L, such that ‖∇f(x) − ∇f(y)‖ ≤ L‖x − y‖.</param>
    /// <exception cref="ArgumentOutOfRangeException">L is not positive and finite.</exception>
    public static StepRule ShortStep(double smoothness)
    {
        Require.Positive(smoothness);
        return new(_ => (x, target, slope) => Math.Min(1, -slope / (smoothness * Vectors.DotOfDifferences(target.X, x.X, target.X, x.X))));
    }

    /// <summary>A rule of your own.</summary>
    /// <param name="create">Makes the rule for one solve, so that it can keep what it learns from step to step.</param>
    public static StepRule From(Func<IStepRule> create)
    {
        ArgumentNullException.ThrowIfNull(create);
        return new(run =>
        {
            var rule = create();
            return (_, target, slope) => Checked(rule.Share(new(run, target, slope)), rule, run);
        });
    }

    internal StepSize? Begin(Run run) => _begin?.Invoke(run);

    private static double Checked(double share, IStepRule rule, Run run) =>
        share is >= 0 and <= 1
            ? share
            : throw new ArgumentException(
                FormattableString.Invariant(
                    $"At step {run.Iteration + 1}, {rule.GetType().Name} gave the share {share}, which is not from 0 to 1."
                )
            );
}
