namespace RkFw;

/// <summary>A Frank-Wolfe method. Each works with every objective and region, and can be shared between threads.</summary>
public abstract class Method
{
    private protected Method() { }

    internal virtual string Name => GetType().Name.Split('`')[0];

    /// <summary>Whether a step moves towards one atom or a few, so that many cheap steps are needed.</summary>
    internal virtual bool TakesSmallSteps => true;

    internal bool FollowsSchedule => RuleFor(StepOptions.Usual).IsSchedule;

    /// <summary>The gradients that its first step is expected to take.</summary>
    internal virtual int GradientsAStep => 1;

    /// <summary>Sets up what the method keeps during one run.</summary>
    internal abstract IMethodState Begin(Run run);

    internal virtual Schedule ScheduleFor(StepOptions options) => new(options.Constant ?? 2, options.FirstIndex ?? 1, options.TimeStep);

    internal virtual StepRule RuleFor(StepOptions options) => options.Rule ?? StepRule.Schedule;

    /// <summary>The rule of a method that has no schedule to follow.</summary>
    private protected StepRule LineSearchRule(StepOptions options) =>
        options.Rule is { IsSchedule: true }
            ? throw new ArgumentException(
                $"{GetType().Name} cannot follow a schedule. Leave StepRule unset to use line search.",
                nameof(options)
            )
            : options.Rule ?? StepRule.LineSearch;

    /// <summary>The state of a method that is nothing but its step.</summary>
    private protected static IMethodState Repeat(Func<bool> step) => new RepeatedStep(step);

    private sealed class RepeatedStep(Func<bool> step) : IMethodState
    {
        public bool Step() => step();
    }
}
