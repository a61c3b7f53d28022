namespace RkFw;

/// <summary>Takes one step, and returns false, having moved nothing, if no step makes progress.</summary>
internal delegate bool Step();

/// <summary>A Frank-Wolfe method. Each works with every objective and region, and can be shared between threads.</summary>
public abstract class Method
{
    private protected Method() { }

    /// <summary>Whether a step moves towards one atom or a few, so that many cheap steps are needed.</summary>
    internal virtual bool TakesSmallSteps => true;

    /// <summary>Sets up a run's own state, and returns its step. Before each call the run has the gradient, atom and gap at x.</summary>
    internal abstract Step Begin(Run run);

    internal virtual Schedule ScheduleFor(Stepping options) => new(options.Constant ?? 2, options.FirstIndex ?? 1, options.TimeStep);

    internal virtual StepRule RuleFor(Stepping options) => options.Rule ?? StepRule.Schedule;

    /// <summary>The rule of a method that has no schedule to follow.</summary>
    private protected StepRule SearchRule(Stepping options) =>
        options.Rule is { IsSchedule: true }
            ? throw new ArgumentException(
                $"{GetType().Name} cannot follow a schedule. Leave StepRule unset to use line search.",
                nameof(options)
            )
            : options.Rule ?? StepRule.LineSearch;
}
