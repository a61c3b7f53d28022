namespace RkFw.Tests;

/// <summary>Inputs on which a part of the solver once failed in silence.</summary>
public class CertificateCaseTests
{
    [Fact]
    public void The_coefficients_of_a_separable_fit_have_its_value()
    {
        var a = DenseMatrix.FromRows([
            [60, 9, 200],
            [20, 1, 800],
            [20, 7, 400],
            [80, 1, 400],
        ]);
        double[] signs = [-1, 1, 1, 1];
        var model = new Logistic(a, signs, new() { Intercept = true, FreeColumns = [0] });

        var solution = FrankWolfe.Minimize(model, new LpBall(2, 100));

        Assert.Equal(Status.Converged, solution.Status);
        Assert.InRange(solution.Value, 0, 1e-12);
        foreach (var fit in new[] { model.GetCoefficients(solution.X), solution.Coefficients[0] })
        {
            // Such a small loss is e^−margin to all its digits.
            double loss = fit.Predict(a).Zip(signs, (score, sign) => Math.Exp(-sign * score)).Average();
            Assert.Equal(solution.Value, loss, 1e-9 * loss + 1e-200);
        }
    }

    [Theory]
    [InlineData(100)]
    [InlineData(1e4)]
    public void Counts_are_fitted_on_a_sum_of_balls_whose_vertices_overflow(double radius)
    {
        var model = new Poisson(
            DenseMatrix.FromRows([
                [1, 0],
                [0, 1],
                [-1, -1],
            ]),
            [2, 3, 1]
        );

        var solution = FrankWolfe.Minimize(model, new SumRegion(new L1Ball(radius), new L1Ball(1)));

        Assert.Equal(Status.Converged, solution.Status);
        Assert.Equal(0.229296, solution.Value, 1e-6);
    }

    [Fact]
    public void A_clamped_exponential_is_never_certified()
    {
        var model = new Poisson(
            DenseMatrix.FromRows([
                [300, 0],
                [0, 400],
            ]),
            [1, 1]
        );

        Assert.Contains("overflows", Assert.Throws<NotFiniteNumberException>(() => FrankWolfe.Minimize(model, new Simplex(2))).Message);
        Assert.Equal(1, model.Evaluate([1, 0], new double[2]) / (Math.Exp(300) / 2), 1e-12);
    }

    /// <summary>The expected value is that of Sinkhorn's scaling of e^(−c/ε).</summary>
    [Theory]
    [InlineData(5, 0.02)]
    [InlineData(5, 0.1)]
    [InlineData(10, 0.05)]
    [InlineData(7, 0.03)]
    public void Entropic_transport_converges_though_some_entries_all_but_vanish(int n, double epsilon)
    {
        double[] costs = [.. Enumerable.Range(0, n * n).Select(e => 7 * (e / n + 1) * (e % n + 2) % 11 / 10.0)];
        var transport = new Objective(n * n, (x, gradient) =>
        {
            double value = 0;
            for (int e = 0; e < x.Length; e++)
            {
                value += costs[e] * x[e] + epsilon * x[e] * Math.Log(x[e]);
                gradient[e] = costs[e] + epsilon * (1 + Math.Log(x[e]));
            }

            return value;
        });
        double[] scaled = [.. costs.Select(cost => Math.Exp(-cost / epsilon))];
        for (int round = 0; round < 2_000_000; round++)
        {
            int line = round % n,
                start = round / n % 2 == 0 ? line * n : line,
                stride = round / n % 2 == 0 ? 1 : n;
            double sum = Enumerable.Range(0, n).Sum(i => scaled[start + i * stride]);
            for (int i = 0; i < n; i++)
                scaled[start + i * stride] /= sum;
        }

        var solution = FrankWolfe.Minimize(transport, new BirkhoffPolytope(n));

        Assert.True(
            solution.Status == Status.Converged,
            $"{solution.Status} after {solution.Iterations} at {solution.Value} with gap {solution.Gap}"
        );
        Assert.Equal(transport.Evaluate(scaled, new double[n * n]), solution.Value, 2e-5);
    }

    [Fact]
    public void The_held_out_loss_is_the_mean_over_the_rows_of_unequal_folds()
    {
        double[] y = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 30, 0];
        int[] folds = [.. y.Select((_, i) => i / 5)];
        var model = new LeastSquares(Layout(0, new Random(1).Gaussians(12), 12), y, new() { Intercept = true });
        double expected = y.Select((target, i) => Math.Pow(target - y.Where((_, other) => folds[other] != folds[i]).Average(), 2) / 2)
            .Average();

        var fit = CrossValidation.Run(model, radius => new L1Ball(radius), new() { FoldOfRow = folds, Radii = [0] }).Best;

        Assert.Equal(40.17, expected, 0.005);
        Assert.Equal(expected, fit.Loss, 1e-9);
        Assert.True(fit.FoldsConverged);
    }

    [Fact]
    public void A_fold_that_a_limit_cut_short_is_reported()
    {
        var options = new CrossValidationOptions
        {
            Radii = [3],
            Solve = new() { MaxIterations = 0 },
        };

        Assert.False(CrossValidation.Run(Sensing(40, 20, bySign: true).Model, radius => new L1Ball(radius), options).Best.FoldsConverged);
    }
}
