namespace RkFw.Tests;

public class RecurrenceTests
{
    private static readonly LeastSquares Model = new(DenseMatrix.FromRowMajor(ExpectedIterates.Rows, 6, 4), ExpectedIterates.Targets);

    public static TheoryData<string> Names => [.. ExpectedIterates.All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Iterates_match_exact_arithmetic_through_each_of_the_three_iterates(string name)
    {
        (IObjective, IRegion, Type)[] routes =
        [
            (Model, new L1Ball(2), typeof(QuadraticIterate)),
            (Model, new OracleOnly(new L1Ball(2)), typeof(LinearIterate)),
            (Opaque(Model), new L1Ball(2), typeof(GeneralIterate)),
        ];
        var options = Steps(50) with { Start = new double[4] };
        foreach (var (objective, region, iterate) in routes)
        {
            using var run = new Run(objective, Region.Of(region), Named(name), options.StepOptions);
            Assert.IsType(iterate, run.X);
            var path = PathOf(objective, region, Named(name), options);
            foreach (var (steps, expected) in ExpectedIterates.Steps.Zip(ExpectedIterates.All[name]))
                AssertClose(expected, path[steps], 1e-12);
        }
    }

    [Theory]
    [InlineData("vanilla", new[] { 2.0 / 3, -1.0 / 6 })]
    [InlineData("averaged", new[] { 4.0 / 9, 23.0 / 36 })]
    [InlineData("rk4", new[] { 257.0 / 588 })]
    public void The_first_steps_on_a_parabola_are_those_worked_in_fractions(string name, double[] expected) =>
        AssertClose(
            expected,
            PathOf(new LeastSquares(Identity(1), [0.5]), new L1Ball(1), Named(name), Steps(expected.Length)).Skip(1).Select(x => x[0]),
            1e-15
        );

    [Theory]
    [InlineData(2, 0, 1)]
    [InlineData(3.5, 4, 1)]
    [InlineData(2, 0, 0.1)]
    public void Vanilla_and_averaged_follow_their_flows_with_any_schedule(double c, int first, double delta)
    {
        var options = Steps(40) with { StepConstant = c, FirstIndex = first, TimeStep = delta };
        double[] x = new double[4],
            y = new double[4],
            average = new double[4];
        for (int i = 0; i < 40; i++)
        {
            double gamma = c / (c + first + i * delta);
            x = Mix(x, Oracle(Gradient(x)), delta * gamma);
            average = Mix(average, Oracle(Gradient(y)), delta * Math.Pow(gamma, 0.7));
            y = Mix(y, average, delta * gamma);
        }

        AssertClose(x, FrankWolfe.Minimize(Model, new L1Ball(2), new Vanilla(), options).X, 1e-12);
        AssertClose(y, FrankWolfe.Minimize(Model, new L1Ball(2), new Averaged(0.7), options).X, 1e-12);
    }

    [Fact]
    public void A_scheme_integrates_the_flow_with_every_gamma_times_delta()
    {
        const double Delta = 0.25;
        double[] x = new double[4];
        for (double t = 1; t < 6; t += Delta)
        {
            double[] first = Velocity(x, t),
                second = Velocity([.. x.Zip(first, (a, b) => a + b)], t + Delta);
            x = [.. x.Select((entry, j) => entry + (first[j] + second[j]) / 2)];
        }

        AssertClose(x, FrankWolfe.Minimize(Model, new L1Ball(2), Named("heun2"), Steps(20) with { TimeStep = Delta }).X, 1e-12);

        static double[] Velocity(double[] x, double t) => [.. Oracle(Gradient(x)).Zip(x, (s, entry) => Delta * 2 / (2 + t) * (s - entry))];
    }

    [Fact]
    public void The_baselines_follow_their_literal_recurrences()
    {
        double[] a = new double[4],
            mean = Gradient(a),
            m = new double[4],
            theta = new double[4],
            v = new double[4],
            n = new double[4],
            before = new double[4];
        for (int k = 1; k <= 30; k++)
        {
            double gamma = 2.0 / (2 + k),
                delta = 2.0 / (k - 1 + 3);
            a = Mix(a, Oracle(mean = Mix(mean, Gradient(a), gamma)), gamma);
            m = Mix(m, v = Oracle(theta = Mix(theta, Gradient(Mix(m, v, delta)), delta)), delta);
            (before, n) = (n, Mix(n, Oracle(Gradient([.. n.Zip(before, (now, then) => now + (k - 1.0) / (k + 2) * (now - then))])), gamma));
        }

        AssertClose(a, FrankWolfe.Minimize(Model, new L1Ball(2), new AveragedGradient(), Steps(30)).X, 1e-12);
        AssertClose(m, FrankWolfe.Minimize(Model, new L1Ball(2), new Momentum(), Steps(30)).X, 1e-12);
        AssertClose(n, FrankWolfe.Minimize(Model, new L1Ball(2), new Nesterov(), Steps(30)).X, 1e-12);
    }

    [Theory]
    [InlineData("vanilla", 11)]
    [InlineData("averaged", 11)]
    [InlineData("momentum", 21)]
    [InlineData("rk4", 41)]
    public void Gradient_calls_are_those_that_the_objective_saw(string name, int expected)
    {
        int calls = 0;
        var counted = new Objective(4, (x, gradient) =>
        {
            calls++;
            return Model.Evaluate(x, gradient);
        });
        Assert.Equal(expected, FrankWolfe.Minimize(counted, new L1Ball(2), Named(name), Steps(10)).GradientCalls);
        Assert.Equal(expected, calls);
    }

    private static double[] Mix(double[] from, double[] to, double t) => [.. from.Zip(to, (a, b) => a + t * (b - a))];

    private static double[] Gradient(double[] x)
    {
        double[][] rows = [.. ExpectedIterates.Rows.Chunk(4)];
        return [.. Enumerable.Range(0, 4).Select(j => rows.Select((row, i) => row[j] * (Dot(row, x) - ExpectedIterates.Targets[i])).Sum())];
    }

    private static double[] Oracle(double[] g) =>
        [.. g.Select((entry, j) => j == g.Index().MaxBy(e => Math.Abs(e.Item)).Index ? -2.0 * Math.Sign(entry) : 0)];
}
