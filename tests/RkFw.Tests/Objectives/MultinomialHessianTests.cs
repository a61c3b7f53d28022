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
}
