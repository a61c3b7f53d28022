namespace RkFw;

/// <summary>A <see cref="Multistep{TScheme}"/> method whose scheme is known only at run time, as a catalogue returns it.</summary>
public abstract class Multistep : Method
{
    private protected Multistep(Certificate certificate) => Certificate = certificate;

    /// <summary>What the build proved of the scheme.</summary>
    public Certificate Certificate { get; }

    internal override Schedule ScheduleFor(Stepping options) =>
        new(options.Constant ?? Certificate.StepConstant, options.FirstIndex ?? Certificate.FeasibleFrom ?? 1, options.TimeStep);
}

/// <summary>Chen and Sun's MultFW: each step is one Runge-Kutta step along the flow ẋ = γ(t)(LMO(∇f(x)) − x).</summary>
/// <remarks>
/// A scheme is certified for one schedule. Under another, a move that could leave the region throws
/// <see cref="ArgumentException"/>. A scheme that is never feasible runs unchecked, and can end as <see cref="Status.OutsideRegion"/>.
/// </remarks>
/// <typeparam name="TScheme">A scheme generated from a tableau file.</typeparam>
public sealed class Multistep<TScheme>() : Multistep(TScheme.Certificate)
    where TScheme : struct, IScheme
{
    internal override Step Begin(Run run)
    {
        var stages = new Stages(run, Certificate);
        return () =>
        {
            TScheme.Step(ref stages, run.Schedule.Constant, run.Schedule.Index);
            return stages.Moved;
        };
    }
}
