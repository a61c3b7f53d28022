namespace RkFw.Tests;

public class ScreenTests
{
    /// <summary>The gap is worked out again by its definition, from the model's own whole gradient.</summary>
    [Fact]
    public void Each_gap_on_a_wide_path_is_the_true_one() => ForAll(100, random =>
        {
            var problem = new RandomProblem(random, wide: true);
            var model = problem.Model(problem.All);
            var axes = RandomAxes(random, model.Dimension);
            double[] radii = [.. Enumerable.Range(1, 25).Select(i => i * (0.05 + 0.02 * random.NextDouble()))];

            // After a single step the oracle's atom is often a column that x does not use yet.
            var options = random.Next(3) == 0 ? Steps(1) : new();
            foreach (var (radius, point) in radii.Zip(FrankWolfe.Path(model, radius => RegionOf(axes, radius), radii, options)))
            {
                double[] gradient = new double[model.Dimension];
                model.Evaluate(point.X, gradient);
                double gap = Dot(gradient, point.X) + radius * Math.Max(0, Pulls(axes, gradient).Max());
                Assert.Equal(Math.Min(gap, point.Value), point.Gap, 1e-11 * point.StartSize);
                Assert.True(point.Status == Status.Converged || options.MaxIterations == 1, $"{problem}: {point.Status} at {radius}");
            }
        });

    /// <summary>Slopes that wander as they would on no path, at times straight towards a column, where the bound is tight.</summary>
    [Fact]
    public void The_best_entry_is_exact_whatever_the_slopes() => ForAll(150, random =>
        {
            var problem = new RandomProblem(random, wide: true);
            var model = problem.Model(problem.All);
            var axes = RandomAxes(random, model.Dimension);
            using var products = new ColumnProducts(model);
            var screen = Screen.For(model, axes, products);
            double[] scores = random.Gaussians(model.Scores),
                x = new double[model.Dimension],
                screened = new double[x.Length],
                whole = new double[x.Length];
            double scale = Math.Pow(10, random.Next(4) == 0 ? random.Next(-200, 200) : 0);
            for (int step = 0; step < 30 && screen is not null; step++)
            {
                var towards = new Atom(x.Length);
                towards.Add(random.Next(x.Length), 1);
                model.Features.AddImage(towards, random.Next(2) * 0.2 * random.Gaussian(), scores);
                Vectors.AddScaled(scores, random.Next(2) * 0.02, random.Gaussians(scores.Length));
                double[] slopes = [.. scores.Select((score, i) => scale * score * model.Rows.Weights[i % model.Rows.Weights.Length])];
                screen.Multiply(slopes, x);
                products.Values.CopyTo(screened);
                Vectors.AddScaled(screened, model.Ridge, x);
                model.Features.MultiplyTransposed(slopes, whole);
                Vectors.AddScaled(whole, model.Ridge, x);

                var (best, pull) = Pulls(axes, whole).Index().MaxBy(entry => entry.Item);
                Assert.Equal(Math.Max(0, pull), Math.Max(0, Pulls(axes, screened).Max()), 1e-10 * Math.Abs(pull));
                x[best] = 1e-3 * scale;
            }
        });

    [Fact]
    public void Most_columns_of_wide_data_go_unread_until_they_are_asked_for()
    {
        var (model, planted) = Sensing(100, 2000, bySign: false);
        double[] radii = [.. Enumerable.Range(1, 20).Select(i => i * planted / 1000)],
            whole = new double[model.Dimension];
        using var path = new WarmPath(model, new(), default);
        int estimated = 0;
        foreach (double radius in radii)
        {
            var x = (LinearIterate)path.Next(radius, new L1Ball(radius)).Run.X;
            model.Evaluate(x.X, whole);
            estimated += whole.Zip(x.Gradient).Count(pair => Math.Abs(pair.First - pair.Second) > 1e-9);
            x.CompleteGradient();
            AssertClose(whole, x.Gradient, 1e-9);
        }

        Assert.InRange(estimated, 0.7 * radii.Length * model.Dimension, radii.Length * model.Dimension);
    }

    private static Axes RandomAxes(Random random, int dimension) =>
        random.Next(3) switch
        {
            0 => new L1Ball(1).Axes,
            1 => new L1Ball(1, [.. random.Gaussians(dimension).Select(entry => Math.Exp(entry / 4))]).Axes,
            _ => new NonNegativeL1Ball(1).Axes,
        };

    private static IRegion RegionOf(Axes axes, double radius)
    {
        if (!axes.Signed)
            return new NonNegativeL1Ball(radius);
        return axes.Weights is null ? new L1Ball(radius) : new L1Ball(radius, axes.Weights);
    }

    private static IEnumerable<double> Pulls(Axes axes, double[] gradient) =>
        gradient.Select((slope, j) => (axes.Signed ? Math.Abs(slope) : -slope) / (axes.Weights?[j] ?? 1));
}
