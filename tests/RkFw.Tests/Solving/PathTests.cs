namespace RkFw.Tests;

public class PathTests
{
    [Fact]
    public void A_path_gives_each_radius_its_answer_in_the_order_asked_for_fewer_passes()
    {
        var (model, norm) = Sensing(200, 400, bySign: false);
        double[] radii = [.. Enumerable.Range(0, 21).Select(i => norm * (20 - i) / 20)];
        var path = FrankWolfe.Path(model, radius => new L1Ball(radius), radii);
        Solution[] cold = [.. radii.Select(radius => FrankWolfe.Minimize(model, new L1Ball(radius)))];

        Assert.All(path, solution => Assert.Equal(Status.Converged, solution.Status));
        Assert.All(path.Zip(cold), pair => Assert.Equal(pair.Second.Value, pair.First.Value, pair.First.Gap + pair.Second.Gap + 1e-9));
        Assert.True(path.Sum(solution => solution.Iterations) < 0.7 * cold.Sum(solution => solution.Iterations));
    }

    [Fact]
    public void A_path_over_simplices_stays_on_each()
    {
        var path = FrankWolfe.Path(P, total => new Simplex(total), [0, 1, 2, 5]);
        AssertClose([0, 0, 1, 0, 1.5, 0.5, 3, 2], path.SelectMany(solution => solution.X), 1e-6);
    }

    [Fact]
    public void A_warm_start_keeps_its_atoms_and_leaves_the_old_solution_alone()
    {
        var (model, _) = Sensing(30, 20, bySign: false);
        var region = new KSparsePolytope(3, 0.2);
        var first = FrankWolfe.Minimize(model, region, new Away(), Steps(4));
        double[] before = [.. first.Atoms.SelectMany(share => share.Atom.ToArray())];

        Assert.Equal(first.Atoms.Count, FrankWolfe.Minimize(model, region, Steps(0) with { WarmStart = first }).Atoms.Count);
        Assert.Equal(Status.Converged, FrankWolfe.Minimize(model, region, new() { WarmStart = first }).Status);
        Assert.Equal(before, first.Atoms.SelectMany(share => share.Atom.ToArray()));
        Assert.Throws<ArgumentException>(() => FrankWolfe.Minimize(model, new L1Ball(1e-3), new() { WarmStart = first }));
    }

    /// <summary>Offsets just too small to be centred cost the Hessian six digits, and more atoms than rows make it singular.</summary>
    [Fact]
    public void A_path_on_wide_columns_with_large_offsets_converges_up_to_interpolation() => ForAll(8, random =>
        {
            const int Rows = 200;
            double[] values = [.. random.Gaussians(Rows * 700).Select((entry, e) => entry + (e / Rows % 3 == 0 ? 900 : 0))];
            var model = new LeastSquares(Layout(0, values, Rows), random.Gaussians(Rows), new() { Intercept = true, Standardize = true });
            var path = FrankWolfe.Path(model, radius => new L1Ball(radius), [1, 2, 4, 6, 8, 16]);
            Assert.All(path, point => Assert.Equal(Status.Converged, point.Status));
            Assert.InRange(path[^1].Value, 0, 1e-6 * path[0].Value);
        });

    [Fact]
    public void A_path_that_rests_carries_on_to_the_same_answers() => ForAll(200, random =>
        {
            // Only a tall multinomial keeps its Hessian while it rests.
            int shape = random.Next(4);
            var problem = new RandomProblem(random, tall: shape < 2, wide: shape == 2);
            var model = problem.Model(problem.All);
            double[] radii = [.. Enumerable.Range(1, 10).Select(i => 0.15 * i)];
            using var path = new WarmPath(model, new(), default);
            foreach (var (radius, unbroken) in radii.Zip(FrankWolfe.Path(model, problem.Region, radii)))
            {
                var point = path.Next(radius, problem.Region(radius)).ToSolution();
                double rounding = 1e-11 * (unbroken.StartSize + unbroken.Value);
                Assert.Equal(Status.Converged, point.Status);
                Assert.Equal(unbroken.StartSize, point.StartSize, rounding);
                Assert.InRange(point.Value - unbroken.Value, -unbroken.Gap - rounding, point.Gap + rounding);
                if (random.Next(2) == 0)
                    path.ReleaseWorkspace();
            }
        });
}
