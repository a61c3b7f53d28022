using static RkFw.Cli.Standard;

namespace RkFw.Cli.Tests;

/// <summary>Each rule of the reproduction passes a right curve and fails wrong ones.</summary>
public class VerdictTests
{
    private static readonly Dictionary<string, (Verdict Right, Verdict[] Wrong)> Cases = new()
    {
        ["slope about s"] = (
            SlopeAbout(Fitted(-1), -1),
            [SlopeAbout(Fitted(-1.2), -1), SlopeAbout(Fitted(-0.8), -1), SlopeAbout(double.NaN, -1)]
        ),
        ["slope s or steeper"] = (SlopeOrSteeper(Fitted(-2), -2), [SlopeOrSteeper(Fitted(-1.82), -2)]),
        ["steeper than s"] = (Steeper(Fitted(-1.3), -1), [Steeper(Fitted(-1.1), -1), Steeper(double.NaN, -1)]),
        ["no steeper than s"] = (NoSteeper(Fitted(-1), -1), [NoSteeper(Fitted(-1.3), -1), NoSteeper(double.NaN, -1)]),
        ["exact"] = (Exact(InteriorSlope(lineSearch: true)), [Exact(InteriorSlope(lineSearch: false)), Exact(Fitted(-3))]),
        ["at once"] = (AtOnce(1), [AtOnce(4)]),
        ["early"] = (Early(40), [Early(101)]),
        ["smaller"] = (Smaller(1, 2), [Smaller(1.95, 2), Smaller(0, 0)]),
        ["larger"] = (Larger(2, 1), [Larger(2, 1.95), Larger(0, 0)]),

        // The wrong curve is never 0.01 above the bound, but ends thousands of times it.
        ["under the bound"] = (
            UnderBound(Drawn(t => 0.5 * Bound(t)), Bound),
            [UnderBound(Drawn(t => Bound(t) + 1e-6), Bound), UnderBound([], Bound)]
        ),

        // An RK4 that makes zig-zag 60% worse, one that changes nothing, and one that does far too much.
        ["ratio as printed"] = (
            RatioAsPrinted(1.3, 1.24),
            [RatioAsPrinted(1 / 1.6, 1.24), RatioAsPrinted(1, 1.24), RatioAsPrinted(2, 1.24)]
        ),
        ["to four places"] = (FourPlaces(8.0 / 21 - 0.3809 - 1e-5), [FourPlaces(8.0 / 21 - 0.3809)]),
        ["always falling"] = (AlwaysFalling([3, 2, 1]), [AlwaysFalling([3, 2, 2]), AlwaysFalling([3])]),
        ["almost all"] = (AlmostAll(11, 12), [AlmostAll(9, 12)]),
    };

    public static TheoryData<string> StatedRules => [.. Rules.Rows.SelectMany(row => row[0].Split(", "))];

    [Theory]
    [MemberData(nameof(StatedRules))]
    public void A_stated_rule_passes_the_right_curve_and_fails_the_wrong_ones(string rule)
    {
        var (right, wrong) = Cases[rule];
        Assert.True(right.Holds);
        Assert.Matches($"^{string.Join(' ', rule.Split(' ').Select(word => word == "s" ? "−[12]" : word))}$", right.Rule);
        Assert.All(wrong, verdict => Assert.False(verdict.Holds || (right & verdict).Holds));
    }

    /// <summary>f = ½(x − 0.3)² on [−1, 1] from 0. The first step's grid has 25 points on [0, ⅔], and 11/36 is nearest 0.3.</summary>
    [Fact]
    public void The_authors_search_takes_the_best_point_of_its_grid()
    {
        var f = new LeastSquares(DenseMatrix.FromRowMajor([1], 1, 1), [0.3]);
        Assert.Equal(
            11.0 / 36,
            FrankWolfe.Minimize(f, new L1Ball(1), new GridLineSearch(new Vanilla()), new() { MaxIterations = 1 }).X[0],
            1e-15
        );
    }

    private static double Bound(double t) => Math.Pow(4 / (4 + t), 4);

    private static IEnumerable<(double, double)> Drawn(Func<double, double> curve) =>
        Enumerable.Range(0, 1000).Select(t => ((double)t, curve(t)));

    /// <summary>The fitted slope of a power law that jumps from step to step, as a gap does.</summary>
    private static double Fitted(double exponent) =>
        Reproduction.Slope([.. Enumerable.Range(0, 10_000).Select(k => Math.Pow(k, exponent) * (2 + Math.Sin(k)))]);

    private static double InteriorSlope(bool lineSearch) =>
        Reproduction.Slope(PlaneCase.All[2].Solve("vanilla", Reproduction.Steps(10_000, lineSearch)));
}
