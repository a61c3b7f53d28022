namespace RkFw.Tests;

public class LinearModelTests
{
    [Fact]
    public void Values_gradients_and_coefficients_match_the_literal_formulas_on_an_explicit_copy() => ForAll(300, random =>
        {
            int m = random.Next(6, 40),
                n = random.Next(1, 12),
                loss = random.Next(3);
            double[] values = [.. random.Gaussians(m * n).Select((entry, e) => e % m < 3 || random.Next(2) == 0 ? 3 + entry : 0)],
                x = random.Gaussians(n);
            double[] y = [1, -1, .. random.Gaussians(m - 2).Select(entry => loss == 2 ? Math.Sign(entry) : entry)];
            double[] w = [.. y.Select((_, i) => i < 3 ? 1.0 : random.Next(3))];
            var options = new ModelOptions
            {
                Intercept = random.Next(2) == 0,
                Standardize = random.Next(2) == 0,
                RowWeights = w,
            };
            var matrix = Layout(random.Next(3), values, m);
            LinearModel model = loss switch
            {
                0 => new LeastSquares(matrix, y, options),
                1 => new Huber(matrix, y, 0.7, options),
                _ => new Logistic(matrix, y, options),
            };

            double[][] columns = [.. values.Chunk(m)];
            double[] deviations =
            [
                .. columns.Select(a =>
                    options.Standardize ? Math.Sqrt(Dot(w, a.Select(entry => Math.Pow(entry - Dot(w, a) / w.Sum(), 2))) / w.Sum()) : 1
                ),
            ];
            var fit = model.GetCoefficients(x);
            AssertClose(x.Zip(deviations, (a, b) => a / b), fit.Weights, 1e-10);
            double[] scores = [.. y.Select((_, i) => fit.Intercept + Dot(columns.Select(a => a[i]), fit.Weights))];
            AssertClose(scores, fit.Predict(matrix), 1e-10);

            var rows = scores
                .Zip(y, (z, target) => loss switch
                    {
                        2 => (Value: Math.Log(1 + Math.Exp(-target * z)) / w.Sum(), Slope: -target / (1 + Math.Exp(target * z)) / w.Sum()),
                        1 when Math.Abs(z - target) > 0.7 => (
                            Value: 0.7 * (Math.Abs(z - target) - 0.35),
                            Slope: 0.7 * Math.Sign(z - target)
                        ),
                        _ => (Value: (z - target) * (z - target) / 2, Slope: z - target),
                    })
                .ToArray();
            double[] slopes = [.. rows.Zip(w, (row, weight) => weight * row.Slope)],
                gradient = new double[n];
            Assert.Equal(Dot(w, rows.Select(row => row.Value)), model.Evaluate(x, gradient), 1e-9);
            AssertClose(columns.Zip(deviations, (a, deviation) => Dot(a, slopes) / deviation), gradient, 1e-8);
            Assert.Equal(0, options.Intercept ? slopes.Sum() : fit.Intercept, 1e-10);
        });

    [Theory]
    [InlineData(4099)]
    [InlineData(40001)]
    public void A_logistic_loss_shared_between_threads_counts_each_row_once(int m)
    {
        var random = new Random(m);
        double[] a = random.Gaussians(m),
            y = [.. a.Select(entry => entry + random.NextDouble() > 0.5 ? 1.0 : -1)],
            w = [.. a.Select(_ => random.NextDouble())],
            gradient = new double[1];
        var model = new Logistic(Layout(0, a, m), y, new() { RowWeights = w });
        double[] margins = [.. a.Zip(y, (entry, label) => entry * label)];

        Assert.Equal(Dot(w, margins.Select(z => Math.Log(1 + Math.Exp(-z)))) / w.Sum(), model.Evaluate([1], gradient), 1e-12);
        Assert.Equal(Dot(w, margins.Select(z => -z / (1 + Math.Exp(z)))) / w.Sum(), gradient[0], 1e-12);
        Assert.Equal(
            FrankWolfe.Minimize(model, new L1Ball(50), options: new() { MaxThreads = 1 }).X,
            FrankWolfe.Minimize(model, new L1Ball(50)).X
        );
    }

    [Fact]
    public void The_logistic_loss_does_not_overflow()
    {
        double[] gradient = new double[1];
        Assert.Equal(1000, new Logistic(Layout(0, [1000], 1), [1]).Evaluate([-1], gradient));
        Assert.Equal(-1000, gradient[0]);
        Assert.Equal(1, new Logistic(Layout(0, [50], 1), [1]).Evaluate([1], gradient) / Math.Exp(-50), 1e-14);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 2)]
    public void Any_two_labels_give_the_same_model(double low, double high) =>
        Assert.Equal(
            FrankWolfe.Minimize(new Logistic(Identity(3), [1, -1, 1]), new L1Ball(2)).X,
            FrankWolfe.Minimize(new Logistic(Identity(3), [high, low, high]), new L1Ball(2)).X
        );

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_constant_column_gets_no_weight_and_a_large_mean_costs_no_accuracy(int layout)
    {
        var model = new LeastSquares(
            Layout(layout, [0.1, 0.1, 0.1, 1e8 + 1, 1e8 + 2, 1e8 + 4], 3),
            [2, 4, 8],
            new() { Intercept = true, Standardize = true }
        );
        var fit = model.GetCoefficients(FrankWolfe.Minimize(model, new L1Ball(10)).X);
        Assert.Equal(0, fit.Weights[0]);
        Assert.Equal(2, fit.Weights[1], 1e-5);
    }

    [Fact]
    public void Repeated_sparse_entries_add_up_before_they_are_standardised()
    {
        var options = new ModelOptions { Standardize = true };
        var repeated = new LeastSquares(SparseMatrix.FromCompressedColumns([1, 5, 2], [2, 0, 2], [0, 3], 3, 1), [1, 2, 3], options);
        Assert.Equal(
            new LeastSquares(Layout(0, [5, 0, 3], 3), [1, 2, 3], options).Evaluate([1], new double[1]),
            repeated.Evaluate([1], new double[1]),
            1e-14
        );
    }

    [Fact]
    public void Bad_data_is_named_with_its_place()
    {
        (Func<object> Make, string Words)[] cases =
        [
            (() => new LeastSquares(Identity(2), [1]), "targets has 1 entries, but needs 2"),
            (() => new LeastSquares(Identity(2), [1, double.NaN]), "targets[1] is NaN"),
            (() => new LeastSquares(Identity(2), [1, 2], new() { RowWeights = [1, -1] }), "RowWeights[1] is -1"),
            (() => new Logistic(Identity(3), [0, 1, 2]), "two classes"),
            (() => new Logistic(Identity(2), [1, 1], new() { Intercept = true }), "one class"),
            (() => new Huber(Identity(2), [1, 2], 0), "delta must be positive"),
            (() => new Quadratic(Layout(0, [1, 2, 3, 4], 2)), "symmetric"),
            (() => DenseMatrix.FromRowMajor([1, 2, 3], 2, 2), "needs 4"),
            (() => SparseMatrix.FromCompressedColumns([1], [2], [0, 1], 2, 1), "rowIndices[0] is 2"),
            (() => SparseMatrix.FromCompressedColumns([1], [0], [0, 2, 1], 2, 2), "must not decrease"),
        ];
        Assert.All(cases, bad => Assert.Contains(bad.Words, Assert.ThrowsAny<ArgumentException>(bad.Make).Message));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_quadratic_has_its_closed_form_minimum(int layout) =>
        AssertClose(
            [1.0 / 11, 7.0 / 11],
            FrankWolfe.Minimize(new Quadratic(Layout(layout, [4, 1, 1, 3], 2), [-1, -2]), new L1Ball(5)).X,
            1e-9
        );

    [Theory]
    [InlineData(1)]
    [InlineData(12)]
    [InlineData(40)]
    public void Gram_columns_are_right_whatever_the_budget(int columnsKept)
    {
        var random = new Random(1);
        var model = new LeastSquares(
            Layout(0, random.Gaussians(21 * 30), 21),
            random.Gaussians(21),
            new() { Intercept = true, Standardize = true }
        );
        using var cache = new GramCache(model, new L1Ball(1).Axes, columnsKept * 32 * sizeof(double));
        for (int i = 0; i < 100; i++)
        {
            var atom = new Atom(30);
            atom.Add(random.Next(30), 2);
            double[] expected = new double[30],
                actual = [.. cache.Linear];
            model.Evaluate(atom.ToArray(), expected);
            cache.AddProduct(atom, 1, actual);
            AssertClose(expected, actual, 1e-12);
        }
    }

    /// <summary>So many rows are summed in several parts.</summary>
    [Fact]
    public void A_tall_multinomial_has_the_value_and_gradient_of_its_formula()
    {
        const int Rows = 5003;
        var random = new Random(1);
        double[] column = random.Gaussians(Rows),
            labels = [.. column.Select(_ => (double)random.Next(3))],
            x = [0.5, -1, 2],
            gradient = new double[3];
        double Chance(int row, int k) => Math.Exp(column[row] * x[k]) / x.Sum(weight => Math.Exp(column[row] * weight));
        var all = Enumerable.Range(0, Rows);
        using var threads = Workers.Allow(null);
        double value = new Multinomial(Layout(0, column, Rows), labels).Evaluate(x, gradient);
        Assert.Equal(all.Average(i => -Math.Log(Chance(i, (int)labels[i]))), value, 1e-12);
        AssertClose(
            Enumerable.Range(0, 3).Select(k => all.Average(i => column[i] * (Chance(i, k) - (labels[i] == k ? 1 : 0)))),
            gradient,
            1e-12
        );
    }
}
