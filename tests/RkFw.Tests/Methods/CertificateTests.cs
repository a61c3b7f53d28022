using RkFw.Schemes;

namespace RkFw.Tests;

public class CertificateTests
{
    [Theory]
    [InlineData("euler", typeof(Euler), 1, 1)]
    [InlineData("midpoint", typeof(Midpoint), 2, 2)]
    [InlineData("heun2", typeof(Heun2), 2, 2)]
    [InlineData("ralston2", typeof(Ralston2), 2, 2)]
    [InlineData("kutta3", typeof(Kutta3), 3, 3)]
    [InlineData("ssprk3", typeof(Ssprk3), 3, 3)]
    [InlineData("rk4", typeof(Rk4), 4, 4)]
    [InlineData("rk38", typeof(Rk38), 4, 4)]
    [InlineData("rk5", typeof(Rk5), 6, 5)]
    [InlineData("cash-karp", typeof(CashKarp), 6, 5)]
    [InlineData("fehlberg5", typeof(Fehlberg5), 6, 5)]
    [InlineData("dormand-prince", typeof(DormandPrince), 6, 5)]
    public void A_shipped_scheme_carries_the_expected_certificate(string name, Type type, int stages, int order)
    {
        var method = Catalogue.Find(name.ToUpperInvariant());
        var (expected, actual) = (ExpectedVerdicts.All[name], method.Certificate);

        Assert.Equal(type, method.GetType().GenericTypeArguments[0]);
        Assert.Equal((name, stages, order, 0.0), (actual.Name, actual.Stages, actual.Order, actual.Tolerance));
        Assert.Equal(
            (expected.FeasibleFrom, expected.PaperCondition, expected.StagesInside),
            (actual.FeasibleFrom, actual.PaperCondition, actual.StagesInside)
        );
        AssertClose(expected.Z1, actual.Z1, 1e-6);
    }

    [Fact]
    public void An_unknown_name_finds_nothing() => Assert.Null(Catalogue.Find("rk99"));

    [Fact]
    public void Certified_schemes_stay_in_the_region_and_so_do_their_stages_where_certified() => ForAll(30, random =>
        {
            var model = new LeastSquares(Layout(0, random.Gaussians(20), 5), [.. random.Gaussians(5).Select(y => 10 * y)]);
            foreach (var method in Catalogue.All.Where(method => method.Certificate.FeasibleFrom is not null))
            {
                List<double[]> evaluated = [];
                var watched = new Objective(4, (x, gradient) =>
                {
                    evaluated.Add([.. x]);
                    return model.Evaluate(x, gradient);
                });
                var path = PathOf(watched, new Simplex(), method, Steps(30));
                Assert.All(method.Certificate.StagesInside ? evaluated : path, x =>
                    Assert.True(x.Min() >= 0 && Math.Abs(x.Sum() - 1) < 1e-14)
                );
            }
        });

    [Fact]
    public void A_schedule_that_is_not_certified_stops_before_it_leaves_the_region()
    {
        var fault = Assert.Throws<ArgumentException>(() =>
            FrankWolfe.Minimize(P, new L1Ball(2), new Multistep<Ralston2>(), new() { FirstIndex = 1 })
        );
        Assert.Contains("ralston2 could leave the region", fault.Message);
        Assert.Contains("step 1", fault.Message);
        Assert.Throws<ArgumentException>(() =>
            FrankWolfe.Minimize(P, new L1Ball(2), new Multistep<Ralston2>(), new() { StepConstant = 20 })
        );
        Assert.Throws<ArgumentException>(() => FrankWolfe.Minimize(P, new L1Ball(2), new Vanilla(), new() { TimeStep = 2 }));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Midpoint_ending_outside_the_ball_is_never_converged(bool oracleOnly)
    {
        int outside = 0;
        ForAll(40, random =>
        {
            var model = new LeastSquares(Layout(0, random.Gaussians(12), 4), [.. random.Gaussians(4).Select(y => 3 * y)]);
            IRegion ball = oracleOnly ? new OracleOnly(new L1Ball(1)) : new L1Ball(1);
            var solution = FrankWolfe.Minimize(model, ball, new Multistep<Midpoint>(), new() { MaxIterations = 60, Tolerance = 1e-2 });
            bool isOutside = solution.X.Sum(Math.Abs) > 1 + 1e-8;
            outside += isOutside ? 1 : 0;
            Assert.Equal(isOutside, solution.Status == Status.OutsideRegion);
        });
        Assert.InRange(outside, 1, 39);
    }
}
