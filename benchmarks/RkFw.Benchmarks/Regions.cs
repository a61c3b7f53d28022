namespace RkFw.Benchmarks;

/// <summary>RkFw's side of the comparisons on regions that are not one-hot. Times include setting up the objective and the region.</summary>
internal static class Regions
{
    private const int GroupSize = 10,
        SimplexSize = 20;

    public static object Solve(Problem problem, string kind, double size, double gap)
    {
        int n = problem.Matrix.Columns;
        return Time(() =>
        {
            IObjective objective = kind is "capped" or "simplices" ? new Quadratic(problem.Matrix, problem.Targets) : problem.Objective();
            IRegion region = kind switch
            {
                "box" => new Box(Vectors.Filled(n, -size), Vectors.Filled(n, size)),
                "ball" => new LpBall(2, size),
                "groups" => new GroupNormBall([.. Enumerable.Range(0, n).Select(j => j / GroupSize)], size),
                "capped" => new CappedSimplex(size),
                _ => new ProductRegion([.. Enumerable.Repeat(((IRegion)new Simplex(), SimplexSize), n / SimplexSize)]),
            };
            return FrankWolfe.Minimize(objective, region, To(gap));
        });
    }

    /// <summary>The observed entries are the sparse matrix's.</summary>
    public static object Complete(Problem problem, double radius, double gap)
    {
        var matrix = (SparseMatrix)problem.Matrix;
        var all = Enumerable.Range(0, matrix.Columns);
        int[] rows = [.. all.SelectMany(j => matrix.RowsOf(j).ToArray())],
            columns = [.. all.SelectMany(j => Enumerable.Repeat(j, matrix.RowsOf(j).Length))];
        return Time(() =>
            FrankWolfe.Minimize(
                new MatrixCompletion(problem.Values, rows, columns, matrix.Rows, matrix.Columns),
                new NuclearBall(matrix.Rows, matrix.Columns, radius),
                To(gap)
            )
        );
    }

    /// <summary>The dual in β = y∘α, so that the kernel matrix is used as it is.</summary>
    public static object Machine(Problem kernel, double cost, double gap) =>
        Time(() =>
        {
            double[] y = kernel.Targets;
            var region = new CutBox(
                [.. y.Select(label => Math.Min(0, cost * label))],
                [.. y.Select(label => Math.Max(0, cost * label))],
                Vectors.Filled(y.Length, 1),
                0
            );
            return FrankWolfe.Minimize(new Quadratic(kernel.Matrix, [.. y.Select(label => -label)]), region, To(gap));
        });

    /// <summary>The targets are the returns, and the sectors take the assets in turn.</summary>
    public static object Portfolio(Problem assets, double floor, int sectors, double cap, double gap) =>
        Time(() =>
        {
            int n = assets.Targets.Length;
            var members = Enumerable
                .Range(0, sectors)
                .Select(sector => Enumerable.Range(0, n).Select(j => j % sectors == sector ? 1.0 : 0).ToArray());
            var region = new Polytope(
                DenseMatrix.FromRows([Vectors.Filled(n, 1), assets.Targets, .. members]),
                rowLower: [1, floor, .. new double[sectors]],
                rowUpper: [1, double.PositiveInfinity, .. Vectors.Filled(sectors, cap)],
                lower: new double[n],
                upper: Vectors.Filled(n, 1)
            );
            return FrankWolfe.Minimize(new Quadratic(assets.Matrix), region, To(gap));
        });

    /// <summary>Projects a matrix on the Birkhoff polytope.</summary>
    public static object Birkhoff(double[] target, double gap)
    {
        var identity = Identity(target.Length);
        var options = new SolveOptions { Tolerance = 0, AbsoluteTolerance = gap };
        double[] x = [];
        double seconds = Clock.Median(() =>
            x = FrankWolfe.Minimize(new LeastSquares(identity, target), new BirkhoffPolytope((int)Math.Sqrt(target.Length)), options).X
        );
        return new { seconds, x };
    }

    /// <summary>Line searches aside, a step is one oracle call.</summary>
    public static object Lazy()
    {
        const int Size = 30;
        var random = new Random(1);
        var identity = Identity(Size * Size);
        var distance = new LeastSquares(identity, [.. Enumerable.Range(0, Size * Size).Select(_ => random.NextDouble())]);
        return new { eager = Run(lazy: false), lazy = Run(lazy: true) };

        object Run(bool lazy)
        {
            var solution = FrankWolfe.Minimize(
                distance,
                new BirkhoffPolytope(Size),
                new Blended(),
                To(1e-6) with
                {
                    Lazy = lazy,
                    MaxIterations = 1_000_000,
                }
            );
            return new { calls = solution.Iterations + 1, gap = solution.Gap };
        }
    }

    private static SolveOptions To(double gap) => new() { Tolerance = 0, AbsoluteTolerance = gap };

    private static object Time(Func<Solution> solve)
    {
        var solution = solve();
        if (solution.Status != Status.Converged)
        {
            throw new InvalidOperationException(
                $"The solve ended as {solution.Status} after {solution.Iterations} steps, at a gap of {solution.Gap}."
            );
        }

        var terms = solution.Factors?.Terms.Select(term => new
        {
            weight = term.Weight,
            left = term.Left.ToArray(),
            right = term.Right.ToArray(),
        });
        return new
        {
            seconds = Clock.Median(() => solve()),
            steps = solution.Iterations,
            x = solution.X,
            terms,
        };
    }

    private static SparseMatrix Identity(int n)
    {
        int[] counting = [.. Enumerable.Range(0, n + 1)];
        return SparseMatrix.FromCompressedColumns(Vectors.Filled(n, 1), counting[..n], counting, n, n);
    }
}
