using System.Collections.Concurrent;

namespace RkFw.Tests;

public class CrossValidationTests
{
    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e6)]
    public void The_chosen_radius_recovers_planted_weights_at_any_scale(double scale)
    {
        var random = new Random(1);
        var a = Layout(0, random.Gaussians(100 * 60), 100);
        double[] planted = [3, -2, .. new double[58]];
        var model = new LeastSquares(
            a,
            [.. a.Multiply(planted).Select(y => scale * (y + 7 + 0.3 * random.Gaussian()))],
            new() { Intercept = true }
        );

        var validation = CrossValidation.Run(model, radius => new L1Ball(radius));
        AssertClose(planted, validation.Best.Solution.X.Select(weight => weight / scale), 0.2);
        Assert.InRange(validation.Best.Radius, validation.Fits[1].Radius, validation.Fits[^2].Radius);
        Assert.Equal(validation.Best.Loss, CrossValidation.Run(model, radius => new L1Ball(radius)).Best.Loss);
        Assert.NotEqual(validation.Best.Loss, CrossValidation.Run(model, radius => new L1Ball(radius), new() { Seed = 9 }).Best.Loss);
    }

    /// <summary>Given radii are all tried, so they show what the larger ones would have found.</summary>
    [Fact]
    public void The_radii_that_are_never_tried_are_no_better() => ForAll(30, random =>
        {
            int rows = random.Next(100, 300),
                columns = random.Next(5, 60),
                used = random.Next(1, columns);
            var a = Layout(0, random.Gaussians(rows * columns), rows);
            double noise = Math.Pow(10, random.Next(-1, 2));
            double[] scores = a.Multiply([.. random.Gaussians(used), .. new double[columns - used]]),
                y = [.. scores.Select(score => score + noise * random.Gaussian())];
            var options = new ModelOptions { Intercept = true };
            LinearModel model = random.Next(3) switch
            {
                0 => new LeastSquares(a, y, options),
                1 => new Logistic(a, [.. y.Select(score => score > 0 ? 1.0 : 0)], options),
                _ => new Multinomial(
                    a,
                    [.. y.Select(score => (double)y.Count(other => other < score) * 4 / rows).Select(Math.Floor)],
                    options
                ),
            };

            var validation = CrossValidation.Run(model, radius => new L1Ball(radius));
            double[] larger = [.. Enumerable.Range(1, 10).Select(step => validation.Fits[^1].Radius * Math.Pow(1.25, step))];
            var beyond = CrossValidation.Run(model, radius => new L1Ball(radius), new() { Radii = larger });
            Assert.InRange(beyond.Best.Loss, validation.Best.Loss - 0.1 * validation.Best.StandardError, double.PositiveInfinity);
        });

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void The_search_ends_once_the_classes_are_separated(int classes)
    {
        var random = new Random(classes);
        double[] labels = [.. Enumerable.Range(0, 200).Select(i => (double)(i % classes))];
        var a = Layout(0, [.. labels.Select(label => label + 0.01 * random.Gaussian())], labels.Length);
        var options = new ModelOptions { Intercept = true };
        LinearModel model = classes == 2 ? new Logistic(a, labels, options) : new Multinomial(a, labels, options);

        var fits = CrossValidation.Run(model, radius => new L1Ball(radius)).Fits;

        Assert.InRange(1e-3 * Math.Log(classes), fits[^1].Loss, fits[^2].Loss);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0)]
    public void A_tall_table_skips_radii_and_chooses_as_the_whole_grid_does(double noise)
    {
        const int Rows = 100_000;
        var random = new Random(1);
        var a = Layout(0, random.Gaussians(8 * Rows), Rows);
        double[] labels = [.. a.Multiply([2, -1, 0.5, 0, 0, 0, 0, 0]).Select(score => score + noise * random.Gaussian() > 0 ? 1.0 : 0)];
        var model = new Logistic(a, labels, new() { Intercept = true });

        var scouted = CrossValidation.Run(model, radius => new L1Ball(radius), new() { Folds = 2 });
        double first = scouted.Fits[0].Radius;
        int steps = (int)Math.Round(Math.Log(scouted.Fits[^1].Radius / first, 1.25));
        double[] grid = [.. Enumerable.Range(0, steps + 1).Select(step => first * Math.Pow(1.25, step))];
        var whole = CrossValidation.Run(model, radius => new L1Ball(radius), new() { Folds = 2, Radii = grid });

        Assert.InRange(scouted.Fits.Count, 2, 0.7 * grid.Length);
        Assert.Equal(whole.Best.Loss, scouted.Best.Loss, 1e-3 * whole.Best.StandardError);
        Assert.Equal(1, scouted.WithinOneStandardError.Radius / whole.WithinOneStandardError.Radius, 1e-9);
    }

    [Fact]
    public void An_interrupt_keeps_the_radii_that_every_fold_had_covered()
    {
        var (model, _) = Sensing(80, 20, bySign: true);
        using var interrupt = new CancellationTokenSource();
        double[] radii = [0.5, 1, 2];
        var solve = new SolveOptions { Interrupt = interrupt.Token, Callback = _ => true };

        var cut = CrossValidation.Run(
            model,
            radius => new L1Ball(radius),
            new()
            {
                Radii = radii,
                Solve = solve,
                Progress = new Interrupter(interrupt),
            }
        );

        var whole = CrossValidation.Run(model, radius => new L1Ball(radius), new() { Radii = radii });
        Assert.Equal(whole.Fits[0].Loss, Assert.Single(cut.Fits).Loss, 1e-9);
    }

    /// <summary>With one row a fold the split is known, so each fold can be fitted on a copy of its own rows.</summary>
    [Fact]
    public void Each_fold_learns_its_centring_and_scaling_from_its_own_rows()
    {
        var random = new Random(2);
        double[][] rows = [.. Enumerable.Range(0, 8).Select(i => random.Gaussians(3).Select(entry => entry * (i == 0 ? 30 : 1)).ToArray())];
        double[] y = random.Gaussians(8);
        var options = new ModelOptions { Intercept = true, Standardize = true };
        var tight = new SolveOptions { Tolerance = 1e-13 };
        double expected = Enumerable
            .Range(0, 8)
            .Average(held =>
            {
                var fold = new LeastSquares(
                    DenseMatrix.FromRowMajor([.. rows.Where((_, i) => i != held).SelectMany(row => row)], 7, 3),
                    [.. y.Where((_, i) => i != held)],
                    options
                );
                var fit = fold.GetCoefficients(FrankWolfe.Minimize(fold, new L1Ball(0.3), tight).X);
                return Math.Pow(Dot(rows[held], fit.Weights) + fit.Intercept - y[held], 2) / 2;
            });

        var model = new LeastSquares(DenseMatrix.FromRowMajor([.. rows.SelectMany(row => row)], 8, 3), y, options);
        Assert.Equal(
            expected,
            CrossValidation
                .Run(
                    model,
                    radius => new L1Ball(radius),
                    new()
                    {
                        Folds = 8,
                        Radii = [0.3],
                        Solve = tight,
                    }
                )
                .Best.Loss,
            1e-8
        );
    }

    [Fact]
    public void Folds_share_out_a_rare_class() => ForAll(20, random =>
        {
            var model = new Logistic(Layout(0, random.Gaussians(50), 50), [.. Enumerable.Range(0, 50).Select(i => i < 5 ? 1.0 : 0)]);
            int[] blocks = Folds.Of(model, new() { Seed = random.Next() }).BlockOf;
            Assert.All(Enumerable.Range(0, 5), fold =>
                Assert.Equal((1, 10), (blocks[..5].Count(b => b == fold), blocks.Count(b => b == fold)))
            );
        });

    [Fact]
    public void A_class_of_one_row_is_refused() =>
        Assert.Contains(
            "two rows of each class",
            Assert
                .Throws<ArgumentException>(() => CrossValidation.Run(new Logistic(Identity(3), [1, 0, 0]), radius => new L1Ball(radius)))
                .Message
        );

    /// <summary>Huber's loss with a huge δ is least squares, but works on the rows, and so many folds of them cannot all be kept.</summary>
    [Fact]
    public void Folds_that_rest_between_turns_score_as_Gram_matrices_do()
    {
        const int Rows = 20_000;
        var random = new Random(1);
        var a = Layout(0, random.Gaussians(Rows * 3), Rows);
        double[] y = [.. a.Multiply([2, -1, 0.3]).Select(score => score + random.Gaussian())];
        var options = new CrossValidationOptions
        {
            Folds = 90,
            Radii = [.. Enumerable.Range(1, 11).Select(i => 0.35 * i)],
            Solve = new() { Tolerance = 1e-12 },
        };
        AssertClose(Losses(new LeastSquares(a, y)), Losses(new Huber(a, y, 1e6)), 1e-8);

        IEnumerable<double> Losses(LinearModel model) =>
            CrossValidation.Run(model, radius => new L1Ball(radius), options).Fits.Select(fit => fit.Loss);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_stopped_search_keeps_the_radii_before_the_stop(bool onManyThreads)
    {
        // Each answer lies on the edge of its ball, so only a solve past the third radius has a norm above 3.5.
        var random = new Random(1);
        var a = Layout(0, random.Gaussians(100 * 3), 100);
        var options = new CrossValidationOptions
        {
            Radii = [1, 2, 3, 4, 5, 6],
            Solve = new() { Callback = progress => progress.X.ToArray().Sum(Math.Abs) < 3.5 },
            CallbackIsThreadSafe = onManyThreads,
        };
        var validation = CrossValidation.Run(new LeastSquares(a, a.Multiply([9, 8, 7])), radius => new L1Ball(radius), options);
        Assert.Equal([1, 2, 3], validation.Fits.Select(fit => fit.Radius));
    }

    /// <summary>An MPI job of one rank still sends every sum, and MPI may not be entered by two threads at once.</summary>
    [Fact]
    public void A_cluster_of_one_process_sends_its_sums_from_the_calling_thread()
    {
        var random = new Random(1);
        var a = Layout(0, random.Gaussians(600 * 100), 600);
        double[] labels = [.. a.Multiply(random.Gaussians(100)).Select(score => score + random.Gaussian() > 0 ? 1.0 : -1)];
        var sums = new WatchedSums();
        CrossValidation.Run(
            new Logistic(a, labels, new() { Sums = sums }),
            radius => new L1Ball(radius),
            new() { Solve = new() { MaxThreads = 2 } }
        );
        Assert.Equal([Environment.CurrentManagedThreadId], sums.Senders.Keys);
    }

    private sealed class WatchedSums : RowSums
    {
        public ConcurrentDictionary<int, bool> Senders { get; } = [];

        public override void Sum(Span<double> values) => Senders[Environment.CurrentManagedThreadId] = true;

        public override void Max(Span<double> values) => Sum(values);
    }

    private sealed class Interrupter(CancellationTokenSource source) : IProgress<ValidatedFit>
    {
        public void Report(ValidatedFit value) => source.Cancel();
    }
}
