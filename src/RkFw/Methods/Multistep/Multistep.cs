namespace RkFw;

/// <summary>A <see cref="Multistep{TScheme}"/> method whose scheme is known only at run time, as a catalogue returns it.</summary>
public abstract class Multistep : Method
{
    private protected Multistep(Certificate certificate) => Certificate = certificate;

    /// <summary>What the build proved of the scheme.</summary>
    public Certificate Certificate { get; }

    /// <summary>A scheme whose tableau is known only at run time. Nothing is proved of it here, so each move's weights are checked.</summary>
    /// <param name="certificate">What is known of it.</param>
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
        return new InterpretedScheme(
            certificate,
            [.. a.Select(row => Require.Finite(row, nameof(a))), Require.Finite(b)],
            Require.Finite(nodes)
        );
    }

    internal override Schedule ScheduleFor(StepOptions options) =>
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
