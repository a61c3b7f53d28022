using System.Diagnostics.CodeAnalysis;

namespace RkFw;

/// <summary>A method with memory. The generator writes one for each recurrence file; solve with it through <see cref="Recurrence{TRecurrence}"/>.</summary>
public interface IRecurrence
{
    /// <summary>What the build proved of it.</summary>
    static abstract Certificate Certificate { get; }

    /// <summary>How many points last between steps, how many a step uses in all, and how many gradients. Point 0 is x.</summary>
    static abstract (int Kept, int Points, int Gradients) Slots { get; }

    /// <summary>Takes one step, which ends with a move of x.</summary>
    /// <param name="state">The points and gradients.</param>
    /// <param name="c">The constant of the schedule γ(k) = c/(c + k).</param>
    /// <param name="k">The schedule's index.</param>
    [SuppressMessage("Naming", "CA1716", Justification = "Step is a keyword of Visual Basic, but only generated C# implements this.")]
    static abstract void Step(RecurrenceState state, double c, double k);
}

/// <summary>The method of a recurrence file.</summary>
/// <remarks>
/// A recurrence is certified for one schedule. Under another, a step that could leave the region throws <see cref="ArgumentException"/>.
/// One that is not proved runs unchecked, and can end as <see cref="Status.OutsideRegion"/>.
/// </remarks>
/// <typeparam name="TRecurrence">A type generated from such a file.</typeparam>
public sealed class Recurrence<TRecurrence>() : Multistep(TRecurrence.Certificate)
    where TRecurrence : struct, IRecurrence
{
    internal override IMethodState Begin(Run run) =>
        new RecurrenceState(run, Certificate, TRecurrence.Slots, TRecurrence.Step, isGenerated: true);
}

/// <summary>A recurrence that was read at run time.</summary>
internal sealed class InterpretedRecurrence(
    Certificate certificate,
    (int Kept, int Points, int Gradients) slots,
    Action<RecurrenceState, double, double> step
) : Multistep(certificate)
{
    internal override IMethodState Begin(Run run) => new RecurrenceState(run, Certificate, slots, step, isGenerated: false);
}
