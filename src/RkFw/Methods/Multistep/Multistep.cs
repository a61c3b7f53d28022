using System.ComponentModel;

namespace RkFw;

/// <summary>The method of a scheme file, as a catalogue returns it: a <see cref="Multistep{TScheme}"/> or a <see cref="Recurrence{TRecurrence}"/>.</summary>
public abstract class Multistep : Method
{
    private protected Multistep(Certificate certificate) => Certificate = certificate;

    /// <summary>What the build proved of the scheme.</summary>
    public Certificate Certificate { get; }

    /// <summary>A scheme whose tableau is known only at run time. Nothing is proved of it here, so each move's weights are checked.</summary>
    /// <param name="certificate">What is known of it. Without a <see cref="Certificate.FeasibleFrom"/>, one is sought from the weights themselves.</param>
    /// <param name="a">The rows of A, of which row i has i entries.</param>
    /// <param name="b">The weights.</param>
    /// <param name="nodes">The nodes.</param>
    /// <exception cref="ArgumentException">A length does not match the certificate's stages, or a number is not finite.</exception>
    public static Multistep FromTableau(
        Certificate certificate,
        IReadOnlyList<double[]> a,
        ReadOnlySpan<double> b,
        ReadOnlySpan<double> nodes
    )
    {
        ArgumentNullException.ThrowIfNull(certificate);
        ArgumentNullException.ThrowIfNull(a);
        Require.Length<double[]>([.. a], Require.AtLeast(certificate.Stages, 1), "the stages", nameof(a));
        Require.Length(b, certificate.Stages, "the stages");
        Require.Length(nodes, certificate.Stages, "the stages");
        for (int i = 0; i < a.Count; i++)
            Require.Length<double>(a[i], i, "the stages before it", $"a[{i}]");
        return InterpretedScheme.Of(
            certificate,
            [.. a.Select(row => Require.Finite(row, nameof(a))), Require.Finite(b)],
            Require.Finite(nodes)
        );
    }

    /// <summary>A recurrence that is known only at run time. If it is said to be feasible, each step's weights are checked.</summary>
    /// <param name="certificate">What is known of it. Its <see cref="Certificate.Z1"/> has an entry for each call of the oracle.</param>
    /// <param name="slots">As <see cref="IRecurrence.Slots"/>.</param>
    /// <param name="step">As <see cref="IRecurrence.Step"/>.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static Multistep FromRecurrence(
        Certificate certificate,
        (int Kept, int Points, int Gradients) slots,
        Action<RecurrenceState, double, double> step
    )
    {
        ArgumentNullException.ThrowIfNull(certificate);
        ArgumentNullException.ThrowIfNull(step);
        Require.AtLeast(slots.Points, Require.AtLeast(slots.Kept, 1));
        return new InterpretedRecurrence(certificate, slots, step);
    }

    internal override int GradientsAStep => Certificate.Stages;

    /// <summary>The error for a step whose weights are not convex.</summary>
    internal static ArgumentException Refusal(Run run, Certificate certificate, string weights) =>
        new(
            FormattableString.Invariant($"At step {run.Iteration + 1} (c = {run.Schedule.Constant}, k = {run.Schedule.Index}) ")
                + $"the weights of {certificate.Name} could leave the region: {weights}. "
                + FormattableString.Invariant($"It is certified for c = {certificate.StepConstant} from k = {certificate.FeasibleFrom}; ")
                + "raise FirstIndex, or lower StepConstant or TimeStep."
        );

    /// <summary>The weights at the time t are those of the index (c + t)/Δ − c, so a small step is feasible from an earlier time.</summary>
    internal override Schedule ScheduleFor(StepOptions options)
    {
        double c = options.Constant ?? Certificate.StepConstant;
        int feasible = Certificate.FeasibleFrom ?? 1,
            first = (int)Math.Min(feasible, Math.Max(1, Math.Ceiling(options.TimeStep * (feasible + c) - c)));
        return new(c, options.FirstIndex ?? first, options.TimeStep);
    }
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
    internal override IMethodState Begin(Run run)
    {
        var stages = new Stages(run, Certificate);
        return Repeat(() =>
        {
            TScheme.Step(ref stages, run.Schedule.Constant, run.Schedule.Index);
            return stages.Moved;
        });
    }
}
