using MathNet.Numerics.LinearAlgebra;

namespace RkFw.Tests;

/// <summary>The default method on the regions that are not one-hot.</summary>
public class CorrectionTests
{
    /// <summary>Repeated, zero and badly scaled columns, and too few rows, make faces on which the Hessian is singular.</summary>
    [Theory]
    [MemberData(nameof(RegionCase.Names), MemberType = typeof(RegionCase))]
    public void Degenerate_faces_converge_to_a_gap_that_the_regions_own_formula_confirms(string name) => ForAll(60, random =>
        {
            var region = RegionCase.All[name];
            int n = region.Dimension,
                rows = random.Next(2, 2 * n + 3);
            List<double[]> columns = [random.Gaussians(rows)];
            while (columns.Count < n)
            {
                double scale = random.Next(4) == 0 ? Math.Pow(10, random.Next(-2, 3)) : Math.Min(1, random.Next(8));
                columns.Add(random.Next(5) == 0 ? columns[^1] : [.. random.Gaussians(rows).Select(entry => scale * entry)]);
            }

            var a = Layout(random.Next(3), [.. columns.SelectMany(column => column)], rows);
            double[] y = random.Gaussians(rows);
            var options = new ModelOptions { Intercept = random.Next(2) == 0 };
            LinearModel model =
                random.Next(2) == 0
                    ? new LeastSquares(a, y, options)
                    : new Logistic(a, [.. y.Select(v => v > y.Average() ? 1.0 : 0)], options);
            IObjective objective = random.Next(3) == 0 ? Opaque(model) : model;
            var solution = FrankWolfe.Minimize(objective, region.Region, new() { Tolerance = 0, AbsoluteTolerance = 1e-6 });

            double[] gradient = new double[n];
            double value = model.Evaluate(solution.X, gradient);
            Assert.True(
                solution.Status == Status.Converged,
                $"{objective} on {model}: {solution.Status} at {solution.Gap} after {solution.Iterations}"
            );
            Assert.InRange(region.Excess(solution.X), double.MinValue, 1e-11);
            Assert.InRange(Math.Min(value, Dot(gradient, solution.X) - region.Least(gradient)), -1e-8, solution.Gap + 1e-8);
        });

    [Theory]
    [MemberData(nameof(RegionCase.Names), MemberType = typeof(RegionCase))]
    public void The_atoms_lie_in_the_region_compose_the_answer_and_restart_any_method(string name) => ForAll(10, random =>
        {
            var region = RegionCase.All[name];
            int n = region.Dimension;
            var model = new LeastSquares(Layout(0, random.Gaussians(2 * n * n), 2 * n), random.Gaussians(2 * n));
            var solution = FrankWolfe.Minimize(model, region.Region);
            Assert.Equal(1, solution.Atoms.Sum(share => share.Weight), 1e-12);
            Assert.All(solution.Atoms, share => Assert.True(share.Weight > 0 && region.Excess(share.Atom.ToArray()) < 1e-11));
            AssertClose(
                solution.X,
                Enumerable.Range(0, n).Select(j => solution.Atoms.Sum(share => share.Weight * share.Atom.ToArray()[j])),
                1e-11
            );
            foreach (string method in (string[])["away", "corrective"])
            {
                Assert.Equal(
                    solution.Value,
                    FrankWolfe.Minimize(model, region.Region, Named(method), new() { WarmStart = solution, MaxIterations = 3 }).Value,
                    1e-4
                );
            }
        });

    [Fact]
    public void The_atoms_of_a_polytope_are_its_vertices()
    {
        double[] y = [.. new Random(1).Gaussians(25).Select(entry => entry / 5)];
        var atoms = FrankWolfe.Minimize(new LeastSquares(Identity(25), y), new BirkhoffPolytope(5)).Atoms;
        Assert.InRange(atoms.Count, 2, 17);
        Assert.All(atoms, share =>
            Assert.Equal((5, 20), (share.Atom.ToArray().Count(entry => entry == 1), share.Atom.ToArray().Count(entry => entry == 0)))
        );
    }

    [Fact]
    public void A_completion_keeps_to_the_rank_of_its_answer()
    {
        var random = new Random(1);
        var matrix = CreateMatrix.Dense(80, 3, random.Gaussians(240)) * CreateMatrix.Dense(3, 70, random.Gaussians(210));
        int[] cells = [.. Enumerable.Range(0, 5600).Where(_ => random.NextDouble() < 0.5)];
        var observed = new MatrixCompletion(
            [.. cells.Select(e => matrix[e / 70, e % 70])],
            [.. cells.Select(e => e / 70)],
            [.. cells.Select(e => e % 70)],
            80,
            70
        );
        var solution = FrankWolfe.Minimize(observed, new NuclearBall(80, 70, matrix.Svd(false).S.Sum()));
        Assert.Equal(Status.Converged, solution.Status);
        Assert.InRange(solution.Factors.Terms.Count, 3, 9);
        AssertClose(matrix.ToRowMajorArray(), Enumerable.Range(0, 5600).Select(e => solution.Factors[e / 70, e % 70]), 1e-4);
    }

    [Fact]
    public void Curvature_that_the_user_gives_saves_gradients()
    {
        var random = new Random(1);
        var b = CreateMatrix.Dense(60, 60, random.Gaussians(3600));
        double[] scales = [.. Enumerable.Range(0, 60).Select(j => Math.Pow(10, j / 20.0))];
        var q =
            CreateMatrix.Diagonal(scales)
            * (b.TransposeThisAndMultiply(b) / 60 + CreateMatrix.DenseIdentity<double>(60))
            * CreateMatrix.Diagonal(scales);
        var known = new Quadratic(Layout(0, q.ToColumnMajorArray(), 60), [.. scales.Select(scale => scale * random.Gaussian())]);
        Solution Solve(Objective objective) =>
            FrankWolfe.Minimize(objective, new LpBall(double.PositiveInfinity, 0.1), new() { Tolerance = 0, AbsoluteTolerance = 1e-8 });

        Solution[] solutions =
        [
            Solve(new(60, known.Evaluate)),
            Solve(new(60, known.Evaluate) { HessianDiagonal = (_, diagonal) => q.Diagonal().ToArray().CopyTo(diagonal) }),
            Solve(
                new(60, known.Evaluate)
                {
                    HessianProduct = (_, v, product) => (q * CreateVector.Dense(v.ToArray())).ToArray().CopyTo(product),
                }
            ),
        ];
        Assert.All(solutions, solution =>
            Assert.Equal(
                FrankWolfe.Minimize(known, new LpBall(double.PositiveInfinity, 0.1), new() { Tolerance = 1e-10 }).Value,
                solution.Value,
                2e-8
            )
        );
        Assert.All(solutions[1..], solution => Assert.InRange(solution.GradientCalls, 1, solutions[0].GradientCalls / 2));
    }

    [Fact]
    public void A_callback_reads_the_gradient_times_x() =>
        FrankWolfe.Minimize(
            P,
            new L1Ball(2),
            new Vanilla(),
            Steps(5) with
            {
                Callback = progress =>
                {
                    Assert.Equal((progress.X[0] - 2) * progress.X[0] + (progress.X[1] - 1) * progress.X[1], progress.GradientDotX, 1e-14);
                    return true;
                },
            }
        );

    [Fact]
    public void A_cut_box_that_is_empty_or_mismatched_says_so()
    {
        Assert.Contains(
            "empty: within the bounds, coefficients · x runs from -1 to 1",
            Assert.Throws<ArgumentException>(() => new CutBox([0, 0], [1, 1], [1, -1], 2)).Message
        );
        Assert.Contains("empty: lower[1]", Assert.Throws<ArgumentException>(() => new CutBox([0, 2], [1, 1], [1, 1], 1)).Message);
        Assert.Contains("coefficients has 1 entries", Assert.Throws<ArgumentException>(() => new CutBox([0, 0], [1, 1], [1], 1)).Message);
    }

    [Theory]
    [InlineData("away")]
    [InlineData("pairwise")]
    [InlineData("blended")]
    public void Lazy_steps_reach_the_same_gap_with_a_tenth_of_the_oracle_calls(string name)
    {
        var model = new LeastSquares(Identity(225), [.. new Random(1).Gaussians(225).Select(entry => entry / 10)]);
        Counted eager = new(new BirkhoffPolytope(15)),
            lazy = new(new BirkhoffPolytope(15));
        var options = new SolveOptions
        {
            Tolerance = 0,
            AbsoluteTolerance = 1e-8,
            MaxIterations = 100_000,
        };
        var plain = FrankWolfe.Minimize(model, eager, new Blended(), options);
        var solution = FrankWolfe.Minimize(model, lazy, Named(name), options with { Lazy = true });

        Assert.Equal((Status.Converged, Status.Converged), (plain.Status, solution.Status));
        Assert.Equal(FrankWolfe.Minimize(model, new BirkhoffPolytope(15), Steps(0) with { Start = solution.X }).Gap, solution.Gap, 1e-13);
        Assert.InRange(lazy.Calls, 1, eager.Calls / 10);
    }
}
