namespace RkFw.Tests;

public class StepperTests
{
    public static TheoryData<string> Names => MethodNames;

    [Theory]
    [MemberData(nameof(Names))]
    public void Pausing_and_reading_a_solution_at_every_step_equals_one_long_run(string name)
    {
        var (squares, norm) = Sensing(30, 40, bySign: false);
        var logistic = new Logistic(
            squares.Features.Matrix,
            [.. squares.Loss.Targets.Select(y => y > 0 ? 1.0 : 0)],
            new() { Intercept = true }
        );
        (IObjective, IRegion)[] problems =
        [
            (squares, new L1Ball(norm / 2)),
            (logistic, new CappedSimplex(0.2)),
            (Opaque(logistic), new SumRegion(new L1Ball(1), new Simplex())),
            (squares, new NuclearBall(5, 8, 1)),
            (new MatrixCompletion([5, 3, 4, 1], [0, 0, 1, 2], [0, 1, 0, 1], 3, 2), new NuclearBall(3, 2, 6)),
        ];
        foreach (var (f, region) in problems)
        {
            var whole = FrankWolfe.Minimize(f, region, Named(name), Steps(25));
            double least = FrankWolfe.Minimize(f, region).Value;

            using var stepper = FrankWolfe.Begin(f, region, Named(name), Steps(25));
            int steps = 0;
            while (stepper.Step())
            {
                var soFar = stepper.Solution;
                Assert.Equal(++steps, soFar.Iterations);
                AssertClose(stepper.X.ToArray(), soFar.X, 1e-12);
                Assert.Equal(stepper.Value, soFar.Value, 1e-9);
                Assert.True(soFar.Value - soFar.Gap <= least + 1e-9 && soFar.Status is Status.Stopped or Status.Converged);
            }

            Assert.False(stepper.Step());
            Assert.Equal(whole.X, stepper.X.ToArray());
            Assert.Equal((whole.Value, whole.Gap, whole.Iterations), (stepper.Value, stepper.Gap, steps));
            Assert.Equal((whole.Status, whole.GradientCalls), (stepper.Solution.Status, stepper.Solution.GradientCalls));
        }
    }

    [Fact]
    public void Time_between_steps_does_not_count_towards_the_limit()
    {
        using var stepper = FrankWolfe.Begin(
            P,
            new L1Ball(2),
            new Vanilla(),
            Steps(2) with
            {
                RecordTrace = true,
                TimeLimit = TimeSpan.FromSeconds(1.2),
            }
        );
        Thread.Sleep(1500);
        while (stepper.Step()) { }

        Assert.Equal((Status.IterationLimit, 2), (stepper.Solution.Status, stepper.Solution.Iterations));
        Assert.InRange(stepper.Solution.Trace[^1].Elapsed.TotalSeconds, 0, 1.5);
    }

    [Fact]
    public void A_stepper_that_threw_or_was_disposed_refuses_to_go_on()
    {
        using var source = new CancellationTokenSource();
        var stepper = FrankWolfe.Begin(P, new L1Ball(2), new Vanilla(), null, source.Token);
        var start = stepper.Solution;
        source.Cancel();

        Assert.Throws<OperationCanceledException>(() => stepper.Step());
        Assert.Throws<InvalidOperationException>(() => stepper.Solution);
        stepper.Dispose();
        stepper.Dispose();
        Assert.Throws<ObjectDisposedException>(() => stepper.Step());
        Assert.Equal((Status.Stopped, 2.5), (start.Status, start.Value));
    }

    [Fact]
    public void A_kernel_refuses_bad_arguments_before_it_writes_anything()
    {
        double[] memory = Vectors.Filled(40, 7);
        Span<double> At(int start, int length) => memory.AsSpan(start, length);
        var problem = default(Untouchable);
        Action[] calls =
        [
            () => VanillaKernel.Step(ref problem, At(0, 3), At(10, 5), 1),
            () => VanillaKernel.Step(ref problem, At(0, 3), At(2, 6), 1),
            () => VanillaKernel.Step(ref problem, [], At(10, 6), 1),
            () => VanillaKernel.Step(ref problem, At(0, 3), At(10, 6), double.NaN),
            () => AveragedKernel.Step(ref problem, At(0, 3), At(3, 4), At(10, 6), 1),
            () => AveragedKernel.Step(ref problem, At(0, 3), At(0, 3), At(10, 6), 1),
            () => AveragedKernel.Step(ref problem, At(0, 3), At(3, 3), At(10, 6), 1, power: 2),
            () => LookaheadKernel.Step(ref problem, At(0, 3), At(3, 3), At(3, 3), At(10, 6), 1),
            () => Schemes.Rk4Kernel.Step(ref problem, At(0, 3), At(10, 17), 1),
            () => Schemes.Rk4Kernel.Step(ref problem, At(0, 3), At(10, 18), 1, c: 0),
        ];

        Assert.All(calls, call => Assert.ThrowsAny<ArgumentException>(call));
        Assert.All(memory, entry => Assert.Equal(7, entry));
    }

    private readonly struct Untouchable : IProblem
    {
        public void Gradient(ReadOnlySpan<double> x, Span<double> gradient) => throw new InvalidOperationException();

        public void Vertex(ReadOnlySpan<double> gradient, Span<double> vertex) => throw new InvalidOperationException();
    }
}
