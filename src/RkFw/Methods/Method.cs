namespace RkFw;

/// <summary>Takes one step, and returns false, having moved nothing, if no step makes progress.</summary>
internal delegate bool Step();

/// <summary>A Frank-Wolfe method. Each works with every objective and region, and can be shared between threads.</summary>
public abstract class Method
{
    private protected Method() { }

    /// <summary>Sets up a run's own state, and returns its step. Before each call the run has the gradient, atom and gap at x.</summary>
    internal abstract Step Begin(Run run);

    internal virtual Schedule ScheduleFor(SolveOptions options) =>
        new(options.StepConstant ?? 2, options.FirstIndex ?? 1, options.TimeStep);

    internal virtual StepRule RuleFor(SolveOptions options) => options.StepRule ?? StepRule.Schedule;

    /// <summary>The rule of a method that has no schedule to follow.</summary>
    private protected StepRule SearchRule(SolveOptions options) =>
        options.StepRule is { IsSchedule: true }
            ? throw new ArgumentException(
                $"{GetType().Name} cannot follow a schedule. Leave StepRule unset to use line search.",
                nameof(options)
            )
            : options.StepRule ?? StepRule.LineSearch;
}
