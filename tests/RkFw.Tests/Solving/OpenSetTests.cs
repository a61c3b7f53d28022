namespace RkFw.Tests;

public class OpenSetTests
{
    private const double Open = double.PositiveInfinity;

    private static readonly int Cases = CasesOr(40);

    [Theory]
    [InlineData("well-conditioned")]
    [InlineData("ill-conditioned")]
    [InlineData("rank-deficient")]
    [InlineData("wide")]
    public void Non_negative_least_squares_has_Lawson_and_Hansons_value(string kind) => ForAll(Cases, random =>
        {
            int n = random.Next(2, random.Next(4) == 0 ? 90 : 25),
                rows = kind == "wide" ? random.Next(1, n) : n + random.Next(30);
            double[][] basis = [.. Enumerable.Range(0, n / 2 + 1).Select(_ => random.Gaussians(rows))];
            double width = 1 + 6 * random.NextDouble(),
                shift = random.Next(2) * 2,
                size = Math.Pow(10, random.Next(-9, 10)),
                spread = random.Next(2) * 3;
            double[] Column(int j) =>
                kind switch
                {
                    // Overlapping peaks, as in a spectrum.
                    "ill-conditioned" =>
                    [
                        .. Enumerable.Range(0, rows).Select(i => Math.Exp(-Math.Pow((i * n / (double)rows - j) / width, 2))),
                    ],
                    "rank-deficient" =>
                    [
                        .. basis[random.Next(basis.Length)].Zip(basis[random.Next(basis.Length)], (a, b) => a + b + shift),
                    ],
                    _ => [.. random.Gaussians(rows).Select(entry => entry + shift)],
                };

            double[][] columns = [.. Enumerable.Range(0, n).Select(Column)];
            double[] planted = [.. random.Gaussians(n).Select(entry => Math.Max(0, entry))];
            double noise = Math.Pow(10, -random.Next(5));
            double[] y =
            [
                .. Enumerable
                    .Range(0, rows)
                    .Select(i => size * (Dot(columns.Select(column => column[i]), planted) + noise * random.Gaussian())),
            ];
            columns =
            [
                .. columns.Zip(random.Gaussians(n), (column, unit) => Array.ConvertAll(column, entry => entry * Math.Exp(spread * unit))),
            ];

            var solution = FrankWolfe.Minimize(
                new LeastSquares(Layout(random.Next(3), [.. columns.SelectMany(column => column)], rows), y),
                Box.NonNegative(n)
            );
            double expected = LawsonHanson.Value(columns, y);
            string what =
                $"{rows} by {n}, spread {spread}: {solution.Status} after {solution.Iterations} at {solution.Value} with gap {solution.Gap}, for {expected}";
            Assert.True(solution.Status == Status.Converged && solution.X.Min() >= 0, what);
            Assert.True(solution.Value <= expected * (1 + 1e-6) + 1e-18 * Dot(y, y), what);
        });

    [Fact]
    public void Many_targets_get_Lawson_and_Hansons_values_and_the_same_bits_on_any_threads() => ForAll(Cases / 4, random =>
        {
            int n = random.Next(1, 12),
                rows = random.Next(1, 30);
            double[][] columns = [.. Enumerable.Range(0, n).Select(_ => random.Gaussians(rows).Select(entry => entry + 3).ToArray())],
                targets =

                [
                    new double[rows],
                    columns[0],
                    .. Enumerable.Range(0, random.Next(70)).Select(_ => random.Gaussians(rows).Select(entry => entry + 1).ToArray()),
                ];
            var a = Layout(random.Next(3), [.. columns.SelectMany(column => column)], rows);
            var solutions = FrankWolfe.MinimizeEach(a, targets, Box.NonNegative(n));
            Assert.All(solutions.Zip(targets), pair =>
            {
                Assert.Equal(Status.Converged, pair.First.Status);
                Assert.Equal(LawsonHanson.Value(columns, pair.Second), pair.First.Value, 1e-9);
                Assert.Equal(
                    pair.First.Value,
                    pair.First.Coefficients[0].Predict(a).Zip(pair.Second, (score, y) => (score - y) * (score - y) / 2).Sum(),
                    1e-12
                );
            });
            Assert.Equal(
                solutions.Select(each => each.X),
                FrankWolfe.MinimizeEach(a, targets, Box.NonNegative(n), new() { MaxThreads = 1 }).Select(each => each.X)
            );
            Assert.Equal(
                FrankWolfe.Minimize(new LeastSquares(a, targets[^1]), new Simplex()).X,
                FrankWolfe.MinimizeEach(a, targets, new Simplex())[^1].X
            );
            Assert.Contains(
                "targets[1]",
                Assert.Throws<ArgumentException>(() => FrankWolfe.MinimizeEach(a, [targets[0], []], new Simplex())).Message
            );
        });

    [Theory]
    [InlineData(1e-30)]
    [InlineData(1)]
    [InlineData(1e30)]
    public void Your_own_function_is_minimised_at_any_scale(double size)
    {
        var f = new Objective(2, (x, gradient) =>
        {
            (double u, double v) = (x[0] / size - 3, x[1] / size + 1);
            (gradient[0], gradient[1]) = (Math.Sinh(u) / size, 2 * v / size);
            return Math.Cosh(u) + v * v;
        });
        var solution = FrankWolfe.Minimize(f, Box.NonNegative(2), new() { Start = size < 1 ? [size, size] : null });
        Assert.Equal(Status.Converged, solution.Status);
        AssertClose([3, 0], solution.X.Select(entry => entry / size), 1e-6);
    }

    [Fact]
    public void Reach_is_infinite_only_where_a_bound_on_all_points_is_known()
    {
        var a = DenseMatrix.FromRows([
            [1, 0.3],
            [0.2, 1],
            [1, 1.7],
        ]);
        double[] y = [1, 2, 0.1];
        Assert.Equal(
            Open,
            FrankWolfe.Minimize(new LeastSquares(a, y), Box.Everywhere(2), new() { Start = [1, 2], MaxIterations = 0 }).Reach
        );
        Assert.Equal(
            1998,
            FrankWolfe.Minimize(new Quadratic(Identity(2)), Box.Everywhere(2), new() { Start = [1, 2], MaxIterations = 0 }).Reach
        );
        Assert.Equal(Open, FrankWolfe.Minimize(new LeastSquares(a, y, new() { Ridge = 1 }), Box.Everywhere(2)).Reach);
        Assert.Equal(Open, FrankWolfe.Minimize(new LeastSquares(a, [-1, -1, -1]), Box.NonNegative(2)).Reach);
        Assert.Equal(Open, FrankWolfe.Minimize(new LeastSquares(a, y), new L1Ball(1)).Reach);
    }

    [Fact]
    public void A_quadratic_is_unbounded_just_when_its_flat_direction_descends_and_is_open() => ForAll(Cases, random =>
        {
            // Each row of B is orthogonal to a positive direction d, so that BᵀB is flat along it.
            int n = random.Next(2, 12);
            double[] d = [.. random.Gaussians(n).Select(Math.Exp)];
            double[] Across(double[] v) => [.. v.Zip(d, (entry, along) => entry - Dot(v, d) / Dot(d, d) * along)];
            double[][] b = [.. Enumerable.Range(0, n + 3).Select(_ => Across(random.Gaussians(n)))];
            var q = DenseMatrix.FromRows([.. d.Select((_, i) => d.Select((_, j) => b.Sum(row => row[i] * row[j])).ToArray())]);
            double slope = random.Next(-1, 2) * Math.Pow(10, -random.Next(3)),
                size = Math.Pow(10, random.Next(-6, 7));
            IObjective f = new Quadratic(q, [.. Across(random.Gaussians(n)).Zip(d, (entry, along) => size * (entry + slope * along))]);
            bool isOpaque = random.Next(3) == 0;
            var solution = FrankWolfe.Minimize(isOpaque ? Opaque(f) : f, Box.NonNegative(n));
            Assert.True(
                solution.Status == (slope < 0 ? Status.Unbounded : Status.Converged),
                $"slope {slope}, opaque {isOpaque}: {solution.Status} after {solution.Iterations} at {solution.X.Max() / size}"
            );
        });

    [Theory]
    [InlineData("linear", Status.Unbounded)]
    [InlineData("logarithm", Status.Unbounded)]
    [InlineData("reciprocal", Status.Converged)]
    public void A_function_that_falls_without_end_is_told_from_one_that_levels_off(string kind, Status expected)
    {
        var f = new Objective(2, (x, gradient) =>
        {
            gradient[0] = 2 * (x[0] - 0.7);
            (double value, gradient[1]) = kind switch
            {
                "linear" => (-x[1], -1),
                "logarithm" => (-Math.Log(x[1]), -1 / x[1]),
                _ => (1 + 1 / x[1], -1 / (x[1] * x[1])),
            };
            return (x[0] - 0.7) * (x[0] - 0.7) + value;
        });
        var solution = FrankWolfe.Minimize(f, new Box([-Open, 1], [Open, Open]));
        Assert.Equal((expected, expected == Status.Unbounded), (solution.Status, double.IsInfinity(solution.Gap)));
    }

    [Theory]
    [InlineData(0.5, Status.Unbounded)]
    [InlineData(2, Status.Converged)]
    public void A_penalty_bounds_a_linear_function_only_if_it_is_steeper(double lambda, Status expected) =>
        Assert.Equal(
            expected,
            FrankWolfe
                .Minimize(
                    new Quadratic(
                        DenseMatrix.FromRows([
                            [1, 0],
                            [0, 0],
                        ]),
                        [-3, 1]
                    ),
                    new L1Penalty(lambda)
                )
                .Status
        );

    [Fact]
    public void A_penalty_soft_thresholds_any_objective()
    {
        var f = new Quadratic(Identity(3), [-3, 0.5, 2]);
        foreach (var objective in new IObjective[] { f, Opaque(f) })
            AssertClose([2, 0, -0.25], FrankWolfe.Minimize(objective, new L1Penalty(1, [-Open, -Open, -0.25], [Open, Open, Open])).X, 1e-6);
    }

    [Fact]
    public void What_needs_a_compact_set_says_so()
    {
        var f = new LeastSquares(Identity(2), [1, 2]);
        Action[] uses =
        [
            () => FrankWolfe.Minimize(f, Box.NonNegative(2), new Vanilla()),
            () => FrankWolfe.Minimize(f, new L1Penalty(1), new Away()),
            () => Box.Everywhere(2).Minimize([1, 1], new(2)),
            () => FrankWolfe.Minimize(P, new ProductRegion((Box.NonNegative(2), 2)), new Away()),
            () => _ = new SumRegion(new L1Penalty(1)),
            () => CrossValidation.Run(f, lambda => new L1Penalty(lambda)),
        ];
        Assert.All(uses, use => Assert.Contains("compact set", Assert.Throws<ArgumentException>(use).Message));
    }

    [Fact]
    public void Every_method_keeps_to_a_balls_limits()
    {
        var region = new L1Ball(2, [0.25, -0.5, -Open], [Open, 0.5, Open]);
        foreach (var method in new Method[] { new Vanilla(), new Averaged(), new Away(), new Pairwise(), new Blended(), new Corrective() })
            AssertClose([0.25, 0.5, -1.25], FrankWolfe.Minimize(new LeastSquares(Identity(3), [-1, 4, -3]), region, method).X, 1e-2);
    }
}
