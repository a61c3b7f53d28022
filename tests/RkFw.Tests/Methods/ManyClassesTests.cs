namespace RkFw.Tests;

/// <summary>Eighty classes and more, whose intercepts are variables of a joint Newton step.</summary>
public class ManyClassesTests
{
    [Fact]
    public void Any_model_on_any_region_reaches_a_gap_that_plain_sums_confirm() => ForAll(CasesOr(24), random =>
        {
            var table = new Clusters(random);
            var options = new ModelOptions
            {
                Intercept = true,
                RowWeights = random.Next(2) == 0 ? null : [.. table.Labels.Select((_, i) => i < table.Classes ? 0.5 : random.Next(4))],
                Ridge = random.Next(3) == 0 ? 1e-4 : 0,
            };
            var model = new Multinomial(table.Matrix, table.Labels, options);
            int n = model.Dimension,
                kind = random.Next(7);
            int[] groups = [.. Enumerable.Range(0, n).Select(j => j % table.Matrix.Columns)];
            IRegion RegionOf(double size) =>
                kind switch
                {
                    0 => new NonNegativeL1Ball(size * n),
                    1 => new Simplex(size * n),
                    2 => new LpBall(2, size * Math.Sqrt(n)),
                    3 => new Box(Vectors.Filled(n, -size), Vectors.Filled(n, size / 2)),
                    4 => new GroupNormBall(groups, size * Math.Sqrt(n)),
                    _ => new L1Ball(size * n),
                };
            double first = Math.Pow(10, -2 * random.NextDouble());
            double[] sizes = [first, 1.3 * first, 2 * first];

            foreach (var (solution, size) in FrankWolfe.Path(model, RegionOf, sizes).Zip(sizes))
            {
                Assert.True(solution.Status == Status.Converged, $"{RegionOf(size)} with {options} is {solution.Status}.");
                Assert.StartsWith(solution.Iterations > 0 ? "joint Newton" : "", solution.Route);
                var (value, gradient) = table.Evaluate(solution, options);
                var vertex = new Atom(n);
                RegionOf(size).Minimize(gradient, vertex);
                Assert.Equal(value, solution.Value, 1e-10);
                Assert.InRange(Dot(gradient, solution.X) - Dot(gradient, vertex.ToArray()), -1e-9, 2e-6 * Math.Log(table.Classes));
            }
        });

    [Fact]
    public void A_penalty_meets_the_conditions_of_optimality() => ForAll(CasesOr(6), random =>
        {
            var table = new Clusters(random);
            var options = new ModelOptions { Intercept = true };
            double lambda = Math.Pow(10, -2.5 - 2 * random.NextDouble());

            var solution = FrankWolfe.Minimize(new Multinomial(table.Matrix, table.Labels, options), new L1Penalty(lambda));

            Assert.Equal(Status.Converged, solution.Status);
            var (_, gradient) = table.Evaluate(solution, options);
            Assert.InRange(gradient.Max(Math.Abs), 0, 1.001 * lambda);
            Assert.Equal(lambda * solution.X.Sum(Math.Abs), -Dot(gradient, solution.X), 2e-6 * Math.Log(table.Classes));
        });

    [Fact]
    public void Standardised_columns_give_one_answer_in_any_units_and_on_any_threads() => ForAll(CasesOr(4), random =>
        {
            var table = new Clusters(random);
            Solution Fit(double unit, double origin, int threads)
            {
                var matrix = Layout(0, [.. table.Entries.Select(entry => unit * (entry + origin))], table.Labels.Length);
                var model = new Multinomial(matrix, table.Labels, new() { Intercept = true, Standardize = true });
                return FrankWolfe.Minimize(model, new L1Ball(model.Dimension), new SolveOptions { MaxThreads = threads });
            }

            var plain = Fit(1, 0, 1);
            var moved = Fit(Math.Pow(10, random.Next(-60, 60)), 1e5, 2);

            Assert.Equal(plain.X, Fit(1, 0, 3).X);
            Assert.Equal(Status.Converged, moved.Status);
            Assert.Equal(plain.Value, moved.Value, 2e-6 * plain.Value);
        });

    [Fact]
    public void A_step_that_is_cut_short_reports_its_true_loss_and_a_gap_that_holds() => ForAll(CasesOr(4), random =>
        {
            var table = new Clusters(random);
            var options = new ModelOptions { Intercept = true };
            var model = new Multinomial(table.Matrix, table.Labels, options);
            var ball = new L1Ball(5 * model.Dimension);
            using var interrupt = new CancellationTokenSource();
            var solve = new SolveOptions
            {
                Interrupt = interrupt.Token,
                Callback = progress =>
                {
                    interrupt.Cancel();
                    return progress.Iteration == 0;
                },
            };

            var cut = FrankWolfe.Minimize(model, ball, solve);

            Assert.Equal(1, cut.Iterations);
            Assert.NotEqual(Status.Converged, cut.Status);
            Assert.Equal(table.Evaluate(cut, options, areInterceptsBest: false).Value, cut.Value, 1e-10);
            Assert.InRange(cut.Value - FrankWolfe.Minimize(model, ball).Value, 0, cut.Gap);
        });

    /// <summary>A cloud for each class, in columns that may be sparse, off centre, repeated or constant. With little noise they can be separated.</summary>
    private sealed class Clusters
    {
        public Clusters(Random random)
        {
            Classes = random.Next(80, 110);
            int rows = random.Next(2 * Classes, 6 * Classes);
            double noise = Math.Pow(10, 0.3 - 1.5 * random.NextDouble());
            Labels = [.. Enumerable.Range(0, rows).Select(i => i < Classes ? i : Math.Floor(Classes * Math.Pow(random.NextDouble(), 2)))];
            List<double[]> columns = [];
            int count = random.Next(1, 7);
            while (columns.Count < count)
            {
                double[] centres = random.Gaussians(Classes),
                    column = [.. Labels.Select(label => (double)(float)(2 * centres[(int)label] + noise * random.Gaussian()))];
                columns.Add(
                    random.Next(columns.Count == 0 ? 2 : 7) switch
                    {
                        1 => [.. column.Select(entry => (double)(float)(entry + 50))],
                        2 => [.. column.Select(entry => entry > 2 ? 1.0 : 0)],
                        3 => columns[^1],
                        4 => Vectors.Filled(rows, random.Next(2)),
                        _ => column,
                    }
                );
            }

            Entries = [.. columns.SelectMany(column => column)];
            Matrix = Layout(random.Next(5), Entries, rows);
        }

        public int Classes { get; }

        public double[] Entries { get; }

        public Matrix Matrix { get; }

        public double[] Labels { get; }

        /// <summary>The loss and its gradient by the literal formulas, from the coefficients that the user gets.</summary>
        public (double Value, double[] Gradient) Evaluate(Solution solution, ModelOptions options, bool areInterceptsBest = true)
        {
            double[][] scores = [.. solution.Coefficients.Select(each => each.Predict(Matrix))];
            double[] weights = options.RowWeights ?? Vectors.Filled(Labels.Length, 1),
                gradient = [.. solution.X.Select(entry => options.Ridge * entry)],
                ofIntercepts = new double[Classes];
            double total = weights.Sum(),
                value = Dot(gradient, solution.X) / 2;
            for (int i = 0; i < Labels.Length; i++)
            {
                double best = scores.Max(each => each[i]),
                    logSum = best + Math.Log(scores.Sum(each => Math.Exp(each[i] - best)));
                value += weights[i] / total * (logSum - scores[(int)Labels[i]][i]);
                for (int c = 0; c < Classes; c++)
                {
                    double slope = weights[i] / total * (Math.Exp(scores[c][i] - logSum) - (Labels[i] == c ? 1 : 0));
                    ofIntercepts[c] += slope;
                    for (int j = 0; j < Matrix.Columns; j++)
                        gradient[c * Matrix.Columns + j] += slope * Entries[j * Labels.Length + i];
                }
            }

            if (areInterceptsBest)
                Assert.InRange(ofIntercepts.Max(Math.Abs), 0, 1e-10);
            return (value, gradient);
        }
    }
}
