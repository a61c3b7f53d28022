using System.Diagnostics;
using System.Reflection;

namespace RkFw.Tests;

/// <summary>Each test breaks one inner part. The solver's own figures are then false, and the answer must be right or not converged.</summary>
public class SabotageTests
{
    [Theory]
    [InlineData(null)]
    [InlineData(1)]
    public void A_fit_of_the_free_terms_that_stops_at_once_certifies_nothing_false(int? freeColumn)
    {
        var random = new Random(3);
        var a = Layout(0, random.Gaussians(60 * 4), 60);
        double[] signs = [.. a.Multiply([2, 1, -1, 0]).Select(score => score + random.Gaussian() > 2 ? 1.0 : -1)];
        var options = new ModelOptions { Intercept = true, FreeColumns = freeColumn is { } column ? [column] : null };
        double least = FrankWolfe.Minimize(new Logistic(a, signs, options), new L1Ball(2), new() { Tolerance = 1e-12 }).Value;

        var solution = FrankWolfe.Minimize(new HastyLogistic(a, signs, options), new L1Ball(2), new() { MaxIterations = 2 });

        double loss = solution.Coefficients[0].Predict(a).Zip(signs, (score, sign) => Math.Log(1 + Math.Exp(-sign * score))).Average();
        Assert.Equal(loss, solution.Value, 1e-12);
        AssertHonest(solution, least);
    }

    [Theory]
    [InlineData("corrective")]
    [InlineData("blended")]
    public void Scores_from_a_corrupt_cache_certify_nothing_false(string method)
    {
        var (model, norm) = Sensing(60, 20, bySign: true);
        double least = FrankWolfe.Minimize(model, new L1Ball(norm), new() { Tolerance = 1e-12 }).Value;
        using var solver = new Solver(model, new L1Ball(norm), Named(method), new(), default);
        var x = (LinearIterate)solver.Run.X;

        // Scores that classify every row, marked as fresh: the gradient and the gap vanish at the start.
        Vectors.AddScaled(x.Cache, 1000, model.Loss.Targets);
        x.Blend(x, x, 0);
        x.AdoptScores(areFitted: false);
        solver.Run.Measure();
        Assert.Equal(0, solver.Run.Gap);
        solver.Solve();

        AssertHonest(solver.ToSolution(), least);
        Assert.Equal(Status.Converged, solver.Status);
    }

    [Fact]
    public void A_corrupt_gradient_of_a_quadratic_certifies_nothing_false()
    {
        using var solver = new Solver(new Quadratic(Identity(2), [-2, -1]), new L1Ball(2), new Corrective(), new(), default);

        Array.Clear(solver.Run.X.Cache);
        solver.Run.Measure();
        Assert.Equal(0, solver.Run.Gap);
        solver.Solve();

        AssertHonest(solver.ToSolution(), least: -2.25);
    }

    [Fact]
    public void A_screen_that_rules_out_every_new_column_certifies_nothing_false()
    {
        var (model, planted) = Sensing(100, 2000, bySign: false);
        using var path = new WarmPath(model, new(), default);
        int overruled = 0,
            sabotaged = 0;
        for (int i = 1; i <= 30; i++)
        {
            var ball = new L1Ball(i * planted / 100);
            var solver = path.Next(i * planted / 100, ball);
            AssertHonest(solver.ToSolution(), FrankWolfe.Minimize(model, ball, new() { Tolerance = 1e-12 }).Value);
            if (Field(solver.Run.X, "_screen").GetValue(solver.Run.X) is not Screen screen)
                continue;

            // With this, every estimate seems sure to lose, so only the audit ever asks for the whole gradient.
            overruled += i > 10 && ((LinearIterate)solver.Run.X).Products.IsWhole ? 1 : 0;
            Field(screen, "_largestNorm").SetValue(screen, -1e300);
            sabotaged++;
        }

        Assert.InRange(sabotaged, 29, 30);
        Assert.InRange(overruled, 1, 30);
    }

    private static FieldInfo Field(object owner, string name) =>
        owner.GetType().GetField(name, BindingFlags.Instance | BindingFlags.NonPublic);

    private static void AssertHonest(Solution solution, double least)
    {
        Assert.InRange(least, solution.Value - solution.Gap - 1e-10 * Math.Abs(least), solution.Value + 1e-10 * Math.Abs(least));
        Assert.True(
            solution.Status != Status.Converged || solution.Value <= least + 2e-6 * Math.Abs(least),
            $"{solution.Value} is not {least}."
        );
    }

    /// <summary>The free terms' fit, and only that, sees a curvature a trillion times too large, so its first step seems to be the last.</summary>
    private sealed class HastyLogistic(Matrix a, double[] signs, ModelOptions options)
        : LinearModel(a, signs, "signs", options, (targets, _, _) => new StiffLoss(targets));

    private sealed class StiffLoss(double[] signs) : Loss(signs)
    {
        private readonly LogisticLoss _true = new(signs);

        public override string Name => "stiff";

        public override double Smoothness => 0.25;

        public override (double Low, double High) InterceptRange(RowSet rows) => (0, 0);

        public override LossTotals Evaluate(
            ReadOnlySpan<double> scores,
            double intercept,
            double[] weights,
            Span<double> slopes,
            Span<double> curvatures
        )
        {
            var totals = _true.Evaluate(scores, intercept, weights, slopes, curvatures);
            if (new StackFrame(1).GetMethod().DeclaringType == typeof(DualBound))
                return totals;

            foreach (ref double curvature in curvatures)
                curvature *= 1e12;
            return totals with { Curvature = 1e12 * totals.Curvature };
        }
    }
}
