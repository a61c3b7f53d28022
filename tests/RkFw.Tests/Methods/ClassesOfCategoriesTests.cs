namespace RkFw.Tests;

/// <summary>Several classes told by shops within towns. Their Hessian has a block for each pair of columns that share a row.</summary>
public class ClassesOfCategoriesTests
{
    private static readonly int Cases = CasesOr(5);

    [Fact]
    public void The_sparse_Hessian_is_the_sum_over_the_rows() => ForAll(20, random =>
        {
            var table = new Table(random, shops: random.Next(1, 9), rows: 60);
            int classes = table.Classes,
                width = table.Width + 1;
            double ridge = random.Next(2);
            var model = new Multinomial(table.Matrix, table.Labels, new() { Intercept = true, Ridge = ridge });
            double[] curvatures = [.. Enumerable.Range(0, 60 * classes).Select(e => e % 60 == 7 ? 0 : random.NextDouble())];
            var gram = SparseGram.For(model);
            gram.Update(Vectors.Filled(curvatures.Length, 1));
            gram.Update(curvatures);

            int PlaceOf(int c, int j) => j < table.Width ? gram.PlaceOf[c * table.Width + j] : model.Dimension + c;
            double[][] dense = [.. Enumerable.Range(0, table.Width).Select(table.Matrix.CopyColumn), Vectors.Filled(60, 1)];
            for (int j = 0; j < table.Width; j++)
            {
                double centre = dense[j].Contains(0) ? 0 : dense[j].Average();
                dense[j] = [.. dense[j].Select(entry => entry - centre)];
            }

            double[] x = random.Gaussians(gram.Size),
                expected = [.. x.Select((entry, place) => place < model.Dimension ? ridge * entry : 0)],
                product = new double[gram.Size];
            foreach (int i in Enumerable.Range(0, 60).Where(i => i != 7))
            {
                double[] own = [.. Enumerable.Range(0, classes).Select(c => curvatures[c * 60 + i])],
                    scores = [.. own.Select((_, c) => Enumerable.Range(0, width).Sum(j => dense[j][i] * x[PlaceOf(c, j)]))];
                for (int e = 0; e < classes * width; e++)
                {
                    expected[PlaceOf(e / width, e % width)] +=
                        dense[e % width][i] * own[e / width] * (scores[e / width] - Dot(own, scores) / own.Sum());
                }
            }

            gram.Hessian.Multiply(x, product);
            Assert.All(expected.Zip(product), pair => Assert.Equal(pair.First, pair.Second, 1e-11 * expected.Max(Math.Abs)));
        });

    [Fact]
    public void A_path_reaches_gaps_that_plain_sums_confirm() => ForAll(Cases, random =>
        {
            var table = new Table(random, shops: random.Next(100, 200), rows: random.Next(800, 2000));
            double[] weights = [.. table.Labels.Select((_, i) => i < table.Classes ? 1.0 : random.Next(4))];
            var options = new ModelOptions
            {
                Intercept = random.Next(3) > 0,
                RowWeights = weights,
                Ridge = random.Next(3) == 0 ? 1e-5 : 0,
            };
            var model = new Multinomial(table.Matrix, table.Labels, options);
            double[] radii = [.. Enumerable.Range(0, 12).Select(step => 10 * Math.Pow(1.6, step))];

            var path = FrankWolfe.Path(model, radius => new L1Ball(radius), radii);

            Assert.True(path.Any(solution => solution.Route.Contains("sparse Newton")) || path[^1].Value < 1e-3);
            foreach (var (solution, radius) in path.Zip(radii))
            {
                Assert.True(
                    solution.Status == Status.Converged,
                    $"{table.Classes} classes with {options} are {solution.Status} at {radius}."
                );
                double[] gradient = table.Gradient(solution, weights);
                Vectors.AddScaled(gradient, options.Ridge, solution.X);
                double gap = Dot(gradient, solution.X) + radius * gradient.Max(Math.Abs);
                Assert.InRange(solution.X.Sum(Math.Abs), 0, radius * (1 + 1e-12));
                Assert.InRange(Math.Min(solution.Value, gap), -1e-9, 2e-6 * Math.Log(table.Classes));
            }
        });

    /// <summary>A shop, its town and a number in a unit of its own. With no noise the classes can be separated.</summary>
    private sealed class Table
    {
        private readonly (int Column, double Value)[][] _rows;

        public Table(Random random, int shops, int rows)
        {
            int towns = random.Next(1, shops / 3 + 2);
            (Classes, Width) = (random.Next(3, 9), shops + towns + 1);
            double unit = Math.Pow(10, random.Next(-3, 4)),
                noise = random.Next(3);
            double[] effects = random.Gaussians(Classes * Width);
            _rows =
            [
                .. Enumerable
                    .Range(0, rows)
                    .Select(_ => random.Next(shops))
                    .Select(shop => new[] { (shop, 1), (shops + shop % towns, 1), (Width - 1, unit * random.Gaussian()) }),
            ];
            double Score(int row, int c) =>
                _rows[row].Sum(cell => effects[c * Width + cell.Column] * cell.Value / (cell.Column == Width - 1 ? unit : 1))
                + noise * random.Gaussian();
            Labels = [.. _rows.Select((_, i) => i < Classes ? i : (double)Enumerable.Range(0, Classes).MaxBy(c => Score(i, c)))];
            Matrix = SparseMatrix.FromTriplets(
                [.. _rows.SelectMany(row => row.Select(cell => cell.Value))],
                [.. _rows.SelectMany((row, i) => row.Select(_ => i))],
                [.. _rows.SelectMany(row => row.Select(cell => cell.Column))],
                rows,
                Width
            );
        }

        public int Classes { get; }

        public int Width { get; }

        public SparseMatrix Matrix { get; }

        public double[] Labels { get; }

        public double[] Gradient(Solution solution, double[] weights)
        {
            double[][] scores = [.. solution.Coefficients.Select(each => each.Predict(Matrix))];
            double[] gradient = new double[Classes * Width];
            double total = weights.Sum();
            for (int i = 0; i < _rows.Length; i++)
            {
                for (int c = 0; c < Classes; c++)
                {
                    double probability = 1 / scores.Sum(other => Math.Exp(other[i] - scores[c][i]));
                    foreach (var (column, value) in _rows[i])
                        gradient[c * Width + column] += weights[i] / total * value * (probability - (Labels[i] == c ? 1 : 0));
                }
            }

            return gradient;
        }
    }
}
