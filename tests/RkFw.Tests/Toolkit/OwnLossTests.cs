using OwnParts;

namespace RkFw.Tests;

public class OwnLossTests
{
    /// <summary>Each twin has a constant added, so that it can be negative, and some give the solver a wrong curvature.</summary>
    [Fact]
    public void Own_twins_of_the_built_in_losses_get_the_same_certified_fits() => ForAll(400, random =>
        {
            int rows = random.Next(12, 80),
                n = random.Next(2, 12),
                kind = random.Next(3);
            double scale = Math.Pow(10, random.Next(-4, 7)),
                constant = random.Next(2) * -3.0,
                misjudged = random.Next(4) == 0 ? 1.5 : 1;
            var a = Layout(random.Next(3), [.. random.Gaussians(rows * n).Select(entry => random.Next(4) == 0 ? 0 : entry)], rows);
            double[] signal = [.. a.Multiply(random.Gaussians(n)).Select(score => score / 2 + random.Gaussian())];
            var options = new ModelOptions
            {
                Intercept = random.Next(3) > 0,
                Standardize = random.Next(2) == 0,
                FreeColumns = kind > 0 && random.Next(3) == 0 ? [0] : null,
                RowWeights = [.. signal.Select((_, i) => i < 8 ? 1.0 : random.Next(3))],
            };
            double[] y =
            [
                .. signal.Select((s, i) => kind == 0 ? (i < 2 ? 1 - 2 * i : Math.Sign(s)) : scale * (kind == 1 ? Math.Exp(s / 2) : s)),
            ];
            double delta = scale / 2,
                perRow = kind == 2 ? options.RowWeights.Sum() : 1;
            LinearModel builtIn = kind switch
            {
                0 => new Logistic(a, y, options),
                1 => new Poisson(a, y, options),
                _ => new Huber(a, y, delta, options),
            };
            constant *= builtIn.Evaluate(new double[builtIn.Dimension], new double[builtIn.Dimension]) / perRow;
            var twin = new Scalar(
                (s, t) =>
                {
                    double chance = 1 / (1 + Math.Exp(t * s)),
                        clipped = Math.Clamp(s - t, -delta, delta);
                    var (value, slope, curvature) = kind switch
                    {
                        0 => (Math.Max(-t * s, 0) + Math.Log(1 + Math.Exp(-Math.Abs(s))), -t * chance, chance * (1 - chance)),
                        1 => (Math.Exp(s) - t - t * (s - Math.Log(t)), Math.Exp(s) - t, Math.Exp(s)),
                        _ => (clipped * (s - t - clipped / 2), clipped, Math.Abs(s - t) <= delta ? 1 : 0),
                    };
                    return (value + constant, slope, misjudged * curvature);
                }
            );
            var ball = new L1Ball(Math.Pow(10, 2 * random.NextDouble() - 1) * (kind == 2 ? scale : 1));

            var (own, known) = (
                FrankWolfe.Minimize(new GeneralizedLinearModel(a, y, twin, options), ball),
                FrankWolfe.Minimize(builtIn, ball)
            );

            Assert.Equal(Status.Converged, own.Status);
            double rounding = 1e-11 * (known.Value / perRow + Math.Abs(constant) + (kind == 1 ? scale : 0));
            Assert.InRange(own.Value - constant, (known.Value - known.Gap) / perRow - rounding, known.Value / perRow + own.Gap + rounding);
        });

    [Fact]
    public void Gamma_regression_on_sparse_data_meets_the_lassos_optimality_conditions_along_a_cross_validated_path()
    {
        const int Rows = 1500;
        var random = new Random(5);
        double[] entries = [.. random.Gaussians(Rows * 40).Select(entry => random.Next(8) == 0 ? entry : 0)];
        var a = Layout(2, entries, Rows);
        double[] y = [.. a.Multiply([1, -1, .. new double[38]]).Select(score => -1e-3 * Math.Exp(score) * Math.Log(random.NextDouble()))];
        var model = new GeneralizedLinearModel(a, y, new OwnGamma(), new() { Intercept = true });

        var validation = CrossValidation.Run(model, radius => new L1Ball(radius), new() { Solve = new() { Tolerance = 1e-10 } });

        AssertClose([1, -1], validation.Best.Solution.X[..2], 0.5);
        Assert.All(validation.Fits, fit =>
        {
            double[] slopes =
                [.. fit.Solution.Coefficients[0].Predict(a).Zip(y, (score, target) => (1 - target * Math.Exp(-score)) / Rows)],
                gradient = [.. entries.Chunk(Rows).Select(column => Dot(column, slopes))];
            Assert.True(fit.FoldsConverged && fit.Solution.Status == Status.Converged);
            Assert.Equal(0, slopes.Sum(), 1e-12);
            Assert.Equal(0, Dot(gradient, fit.Solution.X) + fit.Radius * gradient.Max(Math.Abs), 1e-9);
        });
    }

    [Fact]
    public void A_bad_loss_or_target_is_an_error_that_names_the_cause()
    {
        string Refusal(RowLoss loss, params double[] y) =>
            Assert.Throws<ArgumentException>(() => new GeneralizedLinearModel(Identity(2), y, loss, new() { Intercept = true })).Message;

        Assert.StartsWith("targets[1] is 0, which the OwnGamma loss", Refusal(new OwnGamma(), 1, 0));
        Assert.Contains("its derivative as the slope", Refusal(new Scalar((s, t) => ((s - t) * (s - t), s - t, 1)), 1, 3));
        Assert.Contains("intercept is infinite", Refusal(new Scalar((s, _) => (s, 1, 0)), 1, 3));

        var model = new GeneralizedLinearModel(Identity(2), [1, 2], new OwnGamma());
        Assert.Throws<ArgumentException>(() => SavedModel.From(model, FrankWolfe.Minimize(model, new L1Ball(1)), ["a", "b"]));
    }

    private sealed class Scalar(Func<double, double, (double, double, double)> loss) : RowLoss
    {
        public override void Evaluate(
            ReadOnlySpan<double> scores,
            ReadOnlySpan<double> targets,
            Span<double> values,
            Span<double> slopes,
            Span<double> curvatures
        )
        {
            for (int i = 0; i < scores.Length; i++)
                (values[i], slopes[i], curvatures[i]) = loss(scores[i], targets[i]);
        }
    }
}
