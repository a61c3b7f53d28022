using RkFw.Schemes;

namespace RkFw.Cli;

/// <summary>The weights z of the paper's appendix, from the generated steps themselves.</summary>
internal static class WeightsFigure
{
    private const int Last = 1000;

    public static Figure Figure()
    {
        (string Name, double[][] Z, double[] Printed)[] appendix =
        [
            Of<Midpoint>(-0.3810, 1.1429),
            Of<Rk4>(0.2449, 0.5986, 0.5714, 0.3333),
            Of<Rk38>(0.1758, 0.6409, 0.6818, 0.2500),
            Of<Rk5>(0.1821, 0.0068, 0.8416, 0.3657, 0.9956, 0.2333),
        ];
        var sizes = appendix
            .Select(scheme => (scheme.Name, Points: scheme.Z.Select((z, i) => (X: i + 1.0, Y: z.Max(Math.Abs))).ToList()))
            .ToList();
        int rises = sizes.Sum(size => size.Points.Zip(size.Points.Skip(1)).Count(pair => pair.Second.Y > pair.First.Y));
        var schemes = SchemeTable.RungeKutta.ToList();
        string[] failing = [.. schemes.Where(scheme => !scheme.PaperCondition).Select(scheme => scheme.Name)],
            never = [.. schemes.Where(scheme => scheme.FeasibleFrom is null).Select(scheme => scheme.Name)];

        return new(
            "z",
            "6a. The z table",
            "z = q·P(k)β. The paper's condition is 0 ≤ z ≤ 1; "
                + "a scheme is feasible just when z ≥ 0 and its mean is at most 1. "
                + "The plot shows the four schemes of the paper's appendix.",
            1,
            [
                new(
                    "The largest weight",
                    Scale.Steps,
                    new("largest |z|", IsLog: true),
                    [.. sizes.Select(size => new Curve(size.Name, Pen.Of(size.Name), Curve.Thinned(size.Points)))]
                ),
            ]
        )
        {
            Tables = [SchemeTable.Of(schemes)],
            Claims =
            [
                .. Printed(appendix),
                new(
                    Topics.Weights,
                    "For those four schemes, the largest |z| falls at every k.",
                    $"It rises {rises} times up to k = {Last}.",
                    Verdict.All(sizes.Select(size => Standard.AlwaysFalling([.. size.Points.Select(point => point.Y)])))
                ),
                new(
                    Topics.Feasibility,
                    "The condition holds for almost all schemes, midpoint being the notable exception.",
                    $"It fails for {failing.Length} of {schemes.Count}: {string.Join(", ", failing)}. "
                        + $"Never feasible, from any start: {string.Join(", ", never)}.",
                    Standard.AlmostAll(schemes.Count - failing.Length, schemes.Count)
                ),
            ],
        };
    }

    private static Claim[] Printed((string Name, double[][] Z, double[] Printed)[] appendix)
    {
        double difference = appendix.Max(scheme => scheme.Z[0].Zip(scheme.Printed, (z, printed) => Math.Abs(z - printed)).Max());
        double[] second = appendix[0].Z[1];
        double secondDifference = Math.Max(Math.Abs(second[0] + 0.2222), Math.Abs(second[1] - 0.8889));
        return
        [
            new(
                Topics.Weights,
                "z at k = 1 for midpoint, RK4, the 3/8 rule and RK5, to four places.",
                $"The largest difference is {Words.Number(difference, 2)}.",
                Standard.FourPlaces(difference)
            ),
            new(
                Topics.Weights,
                "Midpoint's z at k = 2 is (−0.2222, 0.8889).",
                $"It is ({second[0]:F4}, {second[1]:F4}).",
                Standard.FourPlaces(secondDifference)
            ),
        ];
    }

    private static (string, double[][], double[]) Of<TScheme>(params double[] printed)
        where TScheme : IScheme =>
        (
            TScheme.Certificate.Name,
            [
                .. Enumerable
                    .Range(1, Last)
                    .Select(k =>
                    {
                        var recorder = new Recorder();
                        TScheme.Step(ref recorder, 2, k);
                        return Array.ConvertAll(recorder.Weights, weight => weight * TScheme.Certificate.Stages);
                    }),
            ],
            printed
        );

    private sealed class Recorder : IStages
    {
        public double[] Weights { get; private set; } = [];

        public void Probe(ReadOnlySpan<double> weights) { }

        public void Move(ReadOnlySpan<double> weights) => Weights = [.. weights];
    }
}
