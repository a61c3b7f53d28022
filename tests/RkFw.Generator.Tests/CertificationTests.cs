using System.Globalization;
using System.Numerics;
using CsCheck;

namespace RkFw.Generator.Tests;

public class CertificationTests
{
    public static TheoryData<string> Published => [.. ExpectedVerdicts.All.Keys.Where(name => name.Contains('/'))];

    [SharedTheory]
    [MemberData(nameof(Published))]
    public void A_published_file_gets_the_expected_verdict_unedited(string name)
    {
        var (scheme, expected) = (Analyse(Read(name)), ExpectedVerdicts.All[name]);
        Assert.Equal(
            (expected.FeasibleFrom, expected.PaperCondition, expected.StagesInside),
            (scheme.Verdict.FeasibleFrom, scheme.Verdict.PaperCondition, scheme.Verdict.StagesInside)
        );
        AssertClose(expected.Z1, scheme.Verdict.Z1.Select(z => double.Parse(z.ToDecimal(17), CultureInfo.InvariantCulture)), 1e-6);
        Assert.Equal(expected.FeasibleFrom is not null, scheme.Builds);
        Assert.Equal(
            name is "ponio/rk_21.json" or "ponio/rk_44_ralston.json",
            scheme.Findings.Any(finding => finding is { Rule: Rule.Node, IsError: false })
        );
        Assert.Single(Build([Tableau("it", "{\"allowInfeasible\": true," + Read(name).TrimStart()[1..])]).Methods());
    }

    [SharedTheory]
    [InlineData("rk_ssp_54", 4, 5, false)]
    [InlineData("rk_76", 6, 7, false)]
    [InlineData("rk_118", 8, 11, false)]
    [InlineData("rk_44_ralston", 4, 4, false)]
    [InlineData("rk54_7m", 5, 6, true)]
    [InlineData("rkc_202", 2, 20, true)]
    public void Order_used_stages_and_exactness_are_derived(string name, int order, int stages, bool exact)
    {
        var verdict = Analyse(Read($"ponio/{name}.json")).Verdict;
        Assert.Equal((order, stages, exact), (verdict.Order, verdict.Used.Stages, verdict.Tolerance.Sign == 0));
    }

    [SharedFact]
    public void An_implicit_scheme_is_refused_at_its_first_diagonal_entry()
    {
        string text = Read("ponio/radau_iia.json");
        var finding = Assert.Single(Analyse(text).Findings);
        Assert.Equal((Rule.Implicit, "\"5/12\""), (finding.Rule, finding.Underlined(text)));
    }

    [Theory]
    [InlineData("\"50001/100000\"", "\"-1/100000\"")]
    [InlineData("0.50001", "-0.00001")]
    public void A_failure_that_sampling_would_miss_is_found(string first, string second)
    {
        string text = $$"""{"A": [[], ["1/2"], [1, "-1/2"]], "b": [{{first}}, {{second}}, "1/2"]}""";
        var finding = Assert.Single(Analyse(text).Findings);
        Assert.Equal((true, second), (finding.IsError, finding.Underlined(text)));
        Assert.Contains("stage 2's weight is negative from k = 49998 on", finding.Message);
    }

    [Theory]
    [InlineData("""["1/6", "1/3", "1/3", "1/3"]""", "", """["1/6", "1/3", "1/3", "1/3"]""", "sum to 7/6")]
    [InlineData("""["1/6", "1/3", "1/3", "1/6"]""", """, "order": 5""", "5", "hold only to 4")]
    public void A_false_claim_is_an_error_where_it_stands(string weights, string more, string place, string words)
    {
        string text = $"{{{Rk4A}, \"b\": {weights}{more}}}";
        var finding = Assert.Single(Analyse(text).Findings);
        Assert.Equal((true, place), (finding.IsError, finding.Underlined(text)));
        Assert.Contains(words, finding.Message);
    }

    [Theory]
    [InlineData("0.1666666666666667", "0.3333333333333333", -9)]
    [InlineData("0.16666667", "0.33333333", -6)]
    public void Rounded_coefficients_are_certified_to_a_stated_tolerance(string sixth, string third, int exponent)
    {
        var verdict = Analyse($"{{{Rk4A}, \"b\": [{sixth}, {third}, {third}, {sixth}]}}").Verdict;
        Assert.Equal((4, 1, Rational.PowerOfTen(exponent)), (verdict.Order, verdict.FeasibleFrom, verdict.Tolerance));
    }

    [Fact]
    public void Irrational_coefficients_are_certified_to_a_tolerance()
    {
        var gill = Analyse(
            """
            {"A": [[], ["1/2"], ["(sqrt(2)-1)/2", "(2-sqrt(2))/2"], [0, "-sqrt(2)/2", "1+sqrt(2)/2"]], "b": ["1/6", "(2-sqrt(2))/6", "(2+sqrt(2))/6", "1/6"]}
            """
        ).Verdict;
        Assert.Equal((4, Rational.PowerOfTen(-9)), (gill.Order, gill.Tolerance));
    }

    [Fact]
    public void Stages_that_nothing_uses_cost_no_gradient()
    {
        var method = Build([Tableau("padded", """{"A": [[], [7], [1, 0], [0, 1, 0]], "b": [0.5, 0, 0.5, 0]}""")]).Methods()[0];
        var f = new LeastSquares(DenseMatrix.FromRowMajor([1, 0, 0, 1], 2, 2), [2, 1]);
        var options = new SolveOptions { MaxIterations = 10, Tolerance = 0 };
        var (padded, heun) = (
            FrankWolfe.Minimize(f, new L1Ball(2), method, options),
            FrankWolfe.Minimize(f, new L1Ball(2), new Multistep<Schemes.Heun2>(), options)
        );
        Assert.Equal(heun.X, padded.X);
        Assert.Equal(21, padded.GradientCalls);
    }

    /// <summary>The optimal strong-stability-preserving second-order scheme, at the most stages allowed.</summary>
    [Fact]
    public void Sixty_four_stages_are_certified()
    {
        var rows = Enumerable.Range(0, 64).Select(i => $"[{string.Join(',', Enumerable.Repeat("\"1/63\"", i))}]");
        var verdict = Analyse(
            $"{{\"A\": [{string.Join(',', rows)}], \"b\": [{string.Join(',', Enumerable.Repeat("\"1/64\"", 64))}]}}"
        ).Verdict;
        Assert.Equal((2, 1, true), (verdict.Order, verdict.FeasibleFrom, verdict.StagesInside));
    }

    [Fact]
    public void There_are_as_many_rooted_trees_as_Cayley_counted() =>
        Assert.Equal([1, 1, 2, 4, 9, 20, 48, 115], OrderConditions.Trees.CountBy(tree => tree.Vertices).Select(count => count.Value));

    [Fact]
    public void The_first_negative_integer_of_a_polynomial_is_found_wherever_its_roots_lie()
    {
        var sequence = new PCG(1, 1);
        for (int i = 0; i < 500; i++)
        {
            // Roots at thirds, some of them repeated, all moved by a shift too large to scan to.
            int[] thirds = Gen.Int[0, 60].Array[0, 7].Generate(sequence, null, out _);
            var (shift, sign) = (BigInteger.Pow(10, i % 3 * 15), i % 2 * 2 - 1);
            var p = thirds.Aggregate(new Polynomial(sign), (product, root) => product * new Polynomial(-root - 3 * shift, 3));
            var candidates = Enumerable.Range(-1, 24).Select(k => shift + k).Where(k => k >= 1).Prepend(1);
            Assert.Equal(
                candidates
                    .Cast<BigInteger?>()
                    .FirstOrDefault(k => thirds.Aggregate(sign, (s, root) => s * (3 * (k.Value - shift) - root).Sign) < 0),
                p.FirstNegative(1, new(default))
            );
        }
    }

    private static string Read(string name) => File.ReadAllText(Paths.Shared($"tableaux/{name}"));
}
