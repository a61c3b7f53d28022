using static RkFw.Cli.Reproduction;

namespace RkFw.Cli;

/// <summary>The paper's lower bound: on a scalar Huber function no scheme beats 1/k.</summary>
internal static class HuberToy
{
    private const int Shown = 10_000;

    public static Figure Figure()
    {
        var huber = new Huber(DenseMatrix.FromRowMajor([1], 1, 1), [0], delta: 1e-9);
        var runs = SchemeTable
            .BuiltIn.Select(scheme =>
            {
                // The largest |x| from k on is taken over twice the steps shown, so that its end is not an artefact.
                double[] worst =
                [
                    .. Path(huber, new L1Ball(1), scheme.Name, Steps(2 * Shown) with { Start = [1], Tolerance = 0 })
                        .Select(x => Math.Abs(x[0])),
                ];
                for (int k = worst.Length - 2; k >= 0; k--)
                    worst[k] = Math.Max(worst[k], worst[k + 1]);
                double[] shown = [.. worst.Take(Shown + 1)];
                double slope = shown.Length > Shown ? Slope(shown) : double.NegativeInfinity;
                return (
                    scheme.Name,
                    Slope: slope,
                    Curve: new Curve(scheme.Name, Pen.Of(scheme.Name), Curve.Thinned([.. shown.Select((size, k) => ((double)k, size))]))
                );
            })
            .ToList();

        Curve guide = new("1/k", Pen.Guide, [(1, 1), (Shown, 1.0 / Shown)]);
        var faster = runs.Where(run => Standard.Steeper(run.Slope, -1).Holds).ToList();
        var slow = runs.Except(faster).ToList();
        return new(
            "huber",
            "4. The Huber problem",
            "min Huber(x) over [−1, 1] from x = 1, with ε = 1e-9. Each plot shows the largest |x| from step k on.",
            4,
            [.. runs.Select(run => new Plot(run.Name, Scale.Steps, new("largest later |x|", IsLog: true, (1e-8, 1)), [guide, run.Curve]))]
        )
        {
            Claims =
            [
                new(
                    Topics.SchemesAreSlow,
                    "Every scheme stays at 1/k. The proof excludes weights β that can cancel, "
                        + "but that is said not to matter in practice.",
                    $"{slow.Count} of {runs.Count} schemes have slopes from {slow.Min(run => run.Slope):F2} to "
                        + $"{slow.Max(run => run.Slope):F2}."
                        + (faster.Count == 0 ? "" : $" Faster: {string.Join(", ", faster.Select(run => $"{run.Name} ({run.Slope:F2})"))}."),
                    Verdict.All(runs.Select(run => Standard.SlopeAbout(run.Slope, -1)))
                ),
            ],
        };
    }
}
