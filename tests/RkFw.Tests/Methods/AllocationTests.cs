namespace RkFw.Tests;

/// <summary>These run alone, because a test beside them can take the buffers that they left in the pool.</summary>
[CollectionDefinition(nameof(AllocationTests), DisableParallelization = true)]
[Collection(nameof(AllocationTests))]
public class AllocationTests
{
    public static TheoryData<string> Names => [.. Feasible.Keys.Where(name => name != "corrective"), "midpoint", "dormand-prince"];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_step_allocates_nothing_after_warm_up(string name)
    {
        var random = new Random(3);
        var a = Layout(0, [.. random.Gaussians(40 * 12).Select((entry, e) => entry + 8 * Math.Sin(e % 40))], 40);
        double[] y = a.Multiply(random.Gaussians(12));
        var logistic = new Logistic(a, [.. y.Select(score => score + 10 * random.Gaussian() > 0 ? 1.0 : 0)], new() { Intercept = true });
        foreach (var objective in new IObjective[] { new LeastSquares(a, y), logistic, Opaque(logistic) })
        {
            Assert.Equal(0, Allocated(objective, new L1Ball(30), Named(name), Steps(1200), from: 1100));
            Assert.Equal(
                0,
                Allocated(objective, new L1Ball(30), Named(name), Steps(1200) with { StepRule = StepRule.LineSearch }, from: 1100)
            );
        }
    }

    /// <summary>A step of the corrective method allocates only while its active set is larger than ever before.</summary>
    [Fact]
    public void The_corrective_method_allocates_nothing_once_its_set_has_stopped_growing()
    {
        var (model, norm) = Sensing(200, 10, bySign: true);
        var options = Steps(4);
        Assert.Equal(0, Allocated(model, new L1Ball(100 * norm), new Corrective(), options, from: 3));
        Assert.Equal(0, Allocated(Opaque(model), new L1Ball(100 * norm), new Corrective(), options, from: 3));
    }

    /// <summary>
    /// The least of three runs, as the runtime now and then allocates on its own account. The last step, which certifies, is
    /// left out.
    /// </summary>
    private static long Allocated(IObjective objective, IRegion region, Method method, SolveOptions options, int from) =>
        Enumerable
            .Range(0, 3)
            .Min(_ =>
            {
                long[] counts = new long[options.MaxIterations + 2];
                var solution = FrankWolfe.Minimize(
                    objective,
                    region,
                    method,
                    options with
                    {
                        MaxIterations = options.MaxIterations + 1,
                        Callback = progress => (counts[progress.Iteration] = GC.GetAllocatedBytesForCurrentThread()) > 0,
                    }
                );
                Assert.True(solution.Iterations >= options.MaxIterations, $"The solve ended after {solution.Iterations} steps.");
                return counts[options.MaxIterations] - counts[from];
            });
}
