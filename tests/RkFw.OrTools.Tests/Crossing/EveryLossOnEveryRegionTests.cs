using Xunit.Abstractions;

namespace RkFw.OrTools.Tests;

public class EveryLossOnEveryRegionTests(ITestOutputHelper output)
{
    /// <summary>Case i pairs the losses and the regions in turn, so the usual run meets every pair twice.</summary>
    [Fact]
    public void No_gap_is_false_and_under_one_fit_in_a_thousand_ends_short()
    {
        int cases = CasesOr(2 * RandomFit.Losses.Length * RandomRegions.Names.Length);
        List<string> shortfalls = [],
            falsehoods = [];
        for (int seed = 0; seed < cases; seed++)
        {
            var random = new Random(seed);
            string loss = RandomFit.Losses[seed % RandomFit.Losses.Length],
                name = RandomRegions.Names[seed / RandomFit.Losses.Length % RandomRegions.Names.Length];
            var fit = new RandomFit(random, loss, RandomRegions.Dimension(random, name, RandomFit.Outputs(loss)));
            var region = RandomRegions.Make(random, name, fit.Model.Dimension);
            string place = $"Case {seed} ({fit}; {name})";
            try
            {
                var solution = FrankWolfe.Minimize(fit.Model, region);
                if (solution.Status != Status.Converged)
                    shortfalls.Add($"{place}: {solution.Status} after {solution.Iterations} at {solution.Value:G6}, gap {solution.Gap:G3}");
                if (Falsehood(fit, region, solution) is { } falsehood)
                    falsehoods.Add($"{place}: {falsehood}");
            }
            catch (Exception fault) when (fault is ArithmeticException or InvalidOperationException)
            {
                shortfalls.Add($"{place}: {fault.Message}");
            }
        }

        shortfalls.ForEach(output.WriteLine);
        Assert.True(falsehoods.Count == 0, string.Join('\n', falsehoods));
        Assert.True(1000 * shortfalls.Count < cases, $"{shortfalls.Count} of {cases} ended short.");
    }

    /// <summary>A rival that knows f only by its gradients goes on from the answer, and must not get below the gap.</summary>
    private static string Falsehood(RandomFit fit, IRegion region, Solution solution)
    {
        double penalty = region is L1Penalty or GroupPenalty ? solution.Lambda.Value * solution.Radius.Value : 0,
            literal = fit.LiteralValue(solution) + penalty,
            rounding = 1e-9 * (1 + Math.Abs(literal));
        if (!(Math.Abs(literal - solution.Value) <= rounding))
            return $"the value is {literal}, not {solution.Value}";

        var opaque = new Objective(fit.Model.Dimension, (x, gradient) =>
        {
            try
            {
                return fit.Model.Evaluate(x, gradient);
            }
            catch (ArithmeticException)
            {
                return double.PositiveInfinity;
            }
        });
        var rival = FrankWolfe.Minimize(
            opaque,
            region,
            new()
            {
                Start = solution.X,
                CheckStart = false,
                Tolerance = 1e-12,
                MaxIterations = 20,
            }
        );
        double reaches = Math.Max(1, rival.X.Zip(solution.X, (a, b) => Math.Abs(a - b)).Sum() / solution.Reach);
        bool isBelow = rival.Status != Status.OutsideRegion && rival.Value < solution.Value - reaches * solution.Gap - rounding;
        return isBelow ? $"{rival.Value} is below {solution.Value} by more than the gap {solution.Gap}" : null;
    }
}
