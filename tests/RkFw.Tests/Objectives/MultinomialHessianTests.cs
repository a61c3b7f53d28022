namespace RkFw.Tests;

public class MultinomialHessianTests
{
    [Fact]
    public void It_matches_central_differences_of_the_gradient() => ForAll(24, random =>
        {
            int rows = random.Next(200, 700),
                columns = random.Next(2, 7),
                classes = random.Next(3, 8);
            double[] labels = [.. Enumerable.Range(0, rows).Select(i => (double)(i % classes))];
            var options = new ModelOptions
            {
                Intercept = random.Next(3) > 0,
                Standardize = random.Next(2) == 0,
                RowWeights = [.. labels.Select(_ => (double)random.Next(4))],
                FreeColumns = random.Next(3) == 0 ? [0] : null,
            };
            double[] entries = [.. random.Gaussians(rows * columns).Select(entry => 1 + 2 * entry)];

            // A repeated column makes it sum in doubles. In floats it is good to five digits.
            bool isCollinear = random.Next(2) == 0;
            if (isCollinear)
                entries = [.. entries, .. entries[^rows..]];
            var model = new Multinomial(Layout(random.Next(2), entries, rows), labels, options);
            double[] x = [.. random.Gaussians(model.Dimension).Select(entry => 0.3 * entry)],
                scores = new double[model.Scores];
            model.Features.Multiply(x, scores);
            var fit = RowFit.For(model);
            Assert.True(fit.TryFit(scores));
            using var whole = new MultinomialHessian(model);
            whole.Update(fit.Curvatures);
            var curvature = new RowCurvature(model);
            using var terms = whole.OfTerms();
            curvature.FactorTerms(terms);

            var couplings = new Couplings(model.Terms.Count);
            Atom[] axes = [.. x.Select((_, j) => Atom.Of([.. x.Select((_, i) => i == j ? 1.0 : 0)]))];
            Array.ForEach(axes, _ => couplings.Append());
            using var hessian = new SymmetricMatrix();
            foreach (int size in new[] { random.Next(x.Length), x.Length })
            {
                int known = hessian.Size;
                hessian.Resize(size);
                whole.AddRows(axes.AsSpan(0, size), known, hessian, couplings);
                couplings.Absorb(curvature, hessian, known);
            }

            const double Step = 1e-4;
            double[] GradientAt(int moved, double by)
            {
                double[] gradient = new double[x.Length];
                model.Evaluate([.. x.Select((entry, j) => j == moved ? entry + by : entry)], gradient);
                return gradient;
            }

            for (int i = 0; i < x.Length; i++)
            {
                double[] above = GradientAt(i, Step),
                    below = GradientAt(i, -Step);
                for (int j = 0; j < x.Length; j++)
                    Assert.Equal((above[j] - below[j]) / (2 * Step), hessian[i, j], tolerance: isCollinear ? 1e-7 : 1e-5);
            }
        });

    /// <summary>The curvature of a row along a change v of its scores is the variance of v under its probabilities.</summary>
    [Fact]
    public void A_path_converges_on_many_classes_in_distant_families()
    {
        const int Rows = 6000,
            Classes = 40;
        var random = new Random(1);
        double[] own = random.Gaussians(3 * Classes),
            families = random.Gaussians(3 * Classes),
            labels = [.. Enumerable.Range(0, Rows).Select(i => (double)(i % Classes))];
        double Centre(int column, int k) => own[column * Classes + k] + 10 * families[column * Classes + k / 8];
        double[] entries = [.. random.Gaussians(3 * Rows).Select((noise, e) => noise + Centre(e / Rows, e % Classes))];
        var model = new Multinomial(Layout(0, entries, Rows), labels, new() { Intercept = true, Standardize = true });
        var path = FrankWolfe.Path(model, radius => new L1Ball(radius), [50, 100, 200, 400, 800, 1600]);
        Assert.All(path, point => Assert.Equal(Status.Converged, point.Status));
        Assert.All(path, point => Assert.InRange(point.Iterations, 0, 12));
    }
}
