namespace RkFw;

/// <summary>A certified tableau that was read at run time. Its loops do what a generated step does unrolled, in the same order.</summary>
/// <param name="certificate">What was proved of it.</param>
/// <param name="rows">The rows of A, each as long as its stage's number, and then the weights.</param>
/// <param name="nodes">The stages' nodes.</param>
internal sealed class InterpretedScheme(Certificate certificate, double[][] rows, double[] nodes) : Multistep(certificate)
{
    /// <summary>The scheme, with a first feasible k from its weights if the certificate has none.</summary>
    public static InterpretedScheme Of(Certificate certificate, double[][] rows, double[] nodes)
    {
        var scheme = new InterpretedScheme(certificate, rows, nodes);
        return certificate.FeasibleFrom is null && scheme.FindFeasibleFrom() is { } first
            ? new(certificate.WithFeasibleFrom(first), rows, nodes)
            : scheme;
    }

    internal override IMethodState Begin(Run run)
    {
        var stages = new Stages(run, Certificate);
        double[] weights = new double[nodes.Length];
        return Repeat(() =>
        {
            for (int stage = 1; stage < nodes.Length; stage++)
                stages.Probe(Substitute(rows[stage], run.Schedule, weights));
            stages.Move(Substitute(rows[^1], run.Schedule, weights));
            return stages.Moved;
        });
    }

    /// <summary>Tries each k that the build would, and then powers of 2. That is no proof, so the moves are checked all the same.</summary>
    private int? FindFeasibleFrom()
    {
        const int Latest = 1000;
        double[] weights = new double[nodes.Length];
        int lastFailure = Enumerable
            .Range(1, Latest)
            .Concat(Enumerable.Range(10, 21).Select(power => 1 << power))
            .LastOrDefault(k =>
                !Convex.Holds(Substitute(rows[^1], new(Certificate.StepConstant, k, 1), weights), Certificate.Tolerance + 1e-15)
            );
        return lastFailure < Latest ? lastFailure + 1 : null;
    }

    /// <summary>wᵢ = γᵢ(rowᵢ − Σ Aⱼᵢwⱼ over j &gt; i), last first.</summary>
    private ReadOnlySpan<double> Substitute(double[] row, Schedule schedule, double[] weights)
    {
        for (int i = row.Length - 1; i >= 0; i--)
        {
            double rest = row[i];
            for (int j = i + 1; j < row.Length; j++)
                rest -= rows[j][i] * weights[j];
            weights[i] = schedule.Constant / (schedule.Constant + schedule.Index + nodes[i]) * rest;
        }

        return weights.AsSpan(0, row.Length);
    }
}
