namespace RkFw.Tests;

/// <summary>Hundreds of shops within towns, whose indicators are exactly collinear, so that the hull's Hessian is large, sparse and singular.</summary>
public class NestedCategoryTests
{
    private static readonly int Cases = CasesOr(12);

    [Fact]
    public void A_path_converges_at_every_radius_with_any_loss_and_options() => ForAll(Cases, random =>
        {
            int shops = random.Next(200, 700),
                towns = random.Next(5, 200),
                rows = random.Next(500, 2500),
                n = shops + towns + 1;
            double unit = Math.Pow(10, random.Next(-3, 4));
            double[] effects = random.Gaussians(n),
                numbers = random.Gaussians(rows);
            int[] shopOf = [.. Enumerable.Range(0, rows).Select(_ => (int)(shops * Math.Pow(random.NextDouble(), 2)))];
            var a = SparseMatrix.FromTriplets(
                [.. numbers.SelectMany(number => new[] { 1, 1, unit * number })],
                [.. Enumerable.Range(0, 3 * rows).Select(entry => entry / 3)],
                [.. shopOf.SelectMany(shop => new[] { shop, shops + shop % towns, n - 1 })],
                rows,
                n
            );
            double[] scores =
            [
                .. shopOf.Select((shop, i) => effects[shop] + effects[shops + shop % towns] + numbers[i] + random.Gaussian()),
            ];
            var options = new ModelOptions
            {
                Intercept = random.Next(3) > 0,
                Standardize = random.Next(2) == 0,
                RowWeights = random.Next(2) == 0 ? null : [.. scores.Select(_ => (double)random.Next(4))],
            };
            LinearModel model = random.Next(4) switch
            {
                0 => new LeastSquares(a, scores, options),
                1 => new Logistic(a, [.. scores.Select(score => score > 0 ? 1.0 : 0)], options),
                2 => new Poisson(a, [.. scores.Select(score => Math.Floor(Math.Exp(score / 2)))], options),
                _ => new Huber(a, scores, 1, options),
            };

            bool isSigned = random.Next(4) > 0;
            double[] radii = [.. Enumerable.Range(0, 16).Select(step => Math.Pow(1.7, step))];
            var path = FrankWolfe.Path(model, radius => isSigned ? new L1Ball(radius) : new NonNegativeL1Ball(radius), radii);
            foreach (var (solution, radius) in path.Zip(radii))
            {
                Assert.True(
                    solution.Status == Status.Converged,
                    $"{model.GetType().Name} with {options} is {solution.Status} at {radius}."
                );
                double[] gradient = new double[n];
                double value = model.Evaluate(solution.X, gradient),
                    steepest = gradient.Max(slope => isSigned ? Math.Abs(slope) : Math.Max(0, -slope));
                Assert.InRange(solution.X.Sum(Math.Abs), 0, radius * (1 + 1e-12));
                Assert.InRange(Math.Min(value, Dot(gradient, solution.X) + radius * steepest), -1e-9, 1e-5 * path[0].Value);
            }
        });

    [Fact]
    public void Sparse_Newton_steps_reach_a_gap_that_plain_sums_confirm() => ForAll(10, random =>
        {
            int shops = random.Next(700, 900),
                towns = random.Next(20, 300),
                rows = 3000,
                n = shops + towns + 1,
                kind = random.Next(3);
            double[] effects = random.Gaussians(n),
                numbers = [.. random.Gaussians(rows).Select(entry => 2000 + 3 * entry)];
            int[][] columns =
            [
                .. Enumerable.Range(0, rows).Select(_ => random.Next(shops)).Select(shop => new[] { shop, shops + shop % towns, n - 1 }),
            ];
            double Entry(int row, int column) => column == n - 1 ? numbers[row] : 1;
            var a = SparseMatrix.FromTriplets(
                [.. columns.SelectMany((own, i) => own.Select(j => Entry(i, j)))],
                [.. columns.SelectMany((own, i) => own.Select(_ => i))],
                [.. columns.SelectMany(own => own)],
                rows,
                n
            );
            bool isLogistic = random.Next(2) == 0;
            double[] y =
            [
                .. columns
                    .Select(own => effects[own[0]] + effects[own[1]] + random.Gaussian())
                    .Select(score => isLogistic ? (score > 0 ? 1 : 0) : score),
            ];
            var options = new ModelOptions { Intercept = true, Ridge = random.Next(2) * 1e-4 };
            LinearModel model = isLogistic ? new Logistic(a, y, options) : new LeastSquares(a, y, options);

            double radius = isLogistic ? 1500 : 600,
                cap = kind == 1 ? 1.5 : double.PositiveInfinity;
            var ball = kind == 1 ? new L1Ball(radius, Vectors.Filled(n, -cap), Vectors.Filled(n, cap)) : new L1Ball(radius);
            var solution =
                kind == 2 ? FrankWolfe.Minimize(model, new L1Penalty(isLogistic ? 2e-5 : 0.2)) : FrankWolfe.Minimize(model, ball);
            Assert.Equal(Status.Converged, solution.Status);
            Assert.InRange(solution.X.Count(entry => entry != 0), 450, n);

            double[] gradient = [.. solution.X.Select(entry => options.Ridge * entry)],
                scores = solution.Coefficients[0].Predict(a);
            for (int i = 0; i < rows; i++)
            {
                Array.ForEach(columns[i], j =>
                    gradient[j] +=
                        (j == n - 1 ? numbers[i] - 2000 : 1)
                        * (isLogistic ? (1 / (1 + Math.Exp(-scores[i])) - y[i]) / rows : scores[i] - y[i])
                );
            }
            double size = solution.Radius.Value,
                least =
                    -gradient
                        .Select(Math.Abs)
                        .OrderDescending()
                        .Select((pull, rank) => pull * Math.Clamp(size - (rank == 0 ? 0 : rank * cap), 0, cap))
                        .Sum();
            Assert.InRange(Dot(gradient, solution.X) - least, -1e-9 * solution.Value, 2e-6 * solution.Value);
        });
}
