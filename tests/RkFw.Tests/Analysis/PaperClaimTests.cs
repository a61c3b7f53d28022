namespace RkFw.Tests;

public class PaperClaimTests
{
    [Theory]
    [InlineData(500, 500, false)]
    [InlineData(5000, 100, true)]
    public void Averaging_steepens_the_gap_and_ends_five_times_lower(int rows, int columns, bool bySign)
    {
        var (model, norm) = Sensing(rows, columns, bySign);
        var options = Steps(10_000) with { RecordTrace = true };
        var vanilla = FrankWolfe.Minimize(model, new L1Ball(0.8 * norm), new Vanilla(), options);
        var averaged = FrankWolfe.Minimize(model, new L1Ball(0.8 * norm), new Averaged(), options);

        Assert.InRange(Convergence.Slope(vanilla.Trace.Skip(100)), -1.1, -0.9);
        Assert.InRange(Convergence.Slope(averaged.Trace.Skip(100)), -2, -1.15);
        Assert.True(vanilla.Gap >= 5 * averaged.Gap, $"The gaps are {vanilla.Gap} and {averaged.Gap}.");
    }

    [Fact]
    public void Zig_zag_energy_falls_in_proportion_to_the_time_step()
    {
        var (model, norm) = Sensing(200, 200, bySign: false);
        double Energy(double delta) =>
            Convergence.ZigZagEnergy(
                PathOf(model, new L1Ball(0.8 * norm), new Vanilla(), Steps((int)(100 / delta)) with { TimeStep = delta }),
                5
            );
        Assert.InRange(Energy(1) / Energy(0.1), 8, 12);
        Assert.InRange(Energy(0.1) / Energy(0.01), 8, 12);
    }

    /// <summary>
    /// A step obeys E′ ≤ (1 − γ)E + ½γ²·L·diameter², so the excess over the flow's bound follows that same recurrence from 0.
    /// </summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void The_flow_keeps_its_bound_up_to_discretisation_error(double c)
    {
        foreach (double delta in new[] { 0.1, 0.01, 0.001 })
        {
            var trace = FrankWolfe
                .Minimize(
                    P,
                    new L1Ball(2),
                    new Vanilla(),
                    Steps((int)(10 / delta)) with
                    {
                        StepConstant = c,
                        FirstIndex = 0,
                        TimeStep = delta,
                        RecordTrace = true,
                    }
                )
                .Trace;
            double allowance = 0;
            foreach (var point in trace)
            {
                double t = point.Iteration * delta,
                    gamma = delta * c / (c + t);
                Assert.True(point.Value - 0.25 <= 2.25 * Math.Pow(c / (c + t), c) + allowance + 1e-12);
                allowance = (1 - gamma) * allowance + gamma * gamma * 8;
            }

            Assert.InRange(allowance, 0, 8 * c * delta);
        }
    }

    [Fact]
    public void Screening_removes_features_but_never_one_of_the_optimum() => ForAll(30, random =>
        {
            var a = Layout(random.Next(3), [.. random.Gaussians(60 * 40).Select((entry, e) => (1 + e / 60 % 3) * entry + 1)], 60);
            double[] y = a.Multiply([2, -1, 1, -2, .. new double[36]]);
            var options = new ModelOptions
            {
                Intercept = random.Next(2) == 0,
                Standardize = random.Next(2) == 0,
                RowWeights = [.. y.Select(_ => 3 * random.NextDouble())],
            };
            LinearModel model =
                random.Next(2) == 0
                    ? new LeastSquares(a, y, options)
                    : new Logistic(a, [.. y.Select(score => (double)Math.Sign(score))], options);
            var ball = new L1Ball(1, [.. Enumerable.Range(0, 40).Select(_ => 0.5 + random.NextDouble())]);
            double[] optimum = FrankWolfe.Minimize(model, ball, new() { Tolerance = 1e-13 }).X;

            var screening = new Screening(model, ball);
            var path = PathOf(model, ball, new Averaged(), Steps(500));
            Assert.All(path.Append(optimum), x => Assert.All(screening.ProvenZero(x), j => Assert.Equal(0, optimum[j])));
            Assert.InRange(screening.ProvenZero(path[^1]).Length, 10, 39);
        });
}
