namespace RkFw.Tests;

public class RegionTests
{
    /// <summary>
    /// If s minimises g·x over the region, it also minimises ½‖x − (s − g)‖², with the value ½‖g‖².
    /// A mix of atoms minimises the distance to itself, with the value 0.
    /// </summary>
    [Theory]
    [MemberData(nameof(RegionCase.Names), MemberType = typeof(RegionCase))]
    public void Every_method_stays_feasible_and_its_gap_bounds_its_error(string name)
    {
        var (region, random) = (RegionCase.All[name], new Random(7));
        int n = region.Dimension;
        double[] g = random.Gaussians(n),
            vertex = region.Solve(g, out _);
        Assert.Equal(region.Least(g), Dot(g, vertex), 1e-9);
        double[][] atoms = [.. Enumerable.Range(0, 3).Select(_ => region.Solve(random.Gaussians(n), out double _))];

        (double[] Target, double Optimum)[] problems =
        [
            ([.. vertex.Zip(g, (s, a) => s - a)], Dot(g, g) / 2),
            ([.. Enumerable.Range(0, n).Select(j => atoms.Average(atom => atom[j]))], 0),
        ];
        foreach (var (target, optimum) in problems)
        {
            var squares = new LeastSquares(Identity(n), target);
            (IObjective, double)[] forms =
            [
                (squares, 0),
                (Opaque(squares), 0),
                (new Quadratic(Identity(n), [.. target.Select(y => -y)]), Dot(target, target) / 2),
            ];
            foreach (var ((objective, offset), (method, solver)) in forms.SelectMany(_ => Feasible, (form, method) => (form, method)))
            {
                var solution = FrankWolfe.Minimize(objective, region.Region, solver, new() { MaxIterations = 300 });
                double error = solution.Value + offset - optimum;
                Assert.True(region.Excess(solution.X) < 1e-10, $"{method} left the region.");
                Assert.True(
                    error >= -1e-10 && error <= Math.Min(solution.Gap + 1e-10, 0.01),
                    $"{method} is off by {error} with a gap of {solution.Gap}."
                );
                Assert.True(
                    method != "corrective" || solution.Status == Status.Converged,
                    $"The default ended as {solution.Status} on {objective}."
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(RegionCase.Names), MemberType = typeof(RegionCase))]
    public void A_start_is_refused_just_when_it_is_outside(string name) => ForAll(20, random =>
        {
            var region = RegionCase.All[name];
            double[] g = random.Gaussians(region.Dimension),
                vertex = region.Solve(g, out _);
            double[] inside = [.. vertex.Zip(region.Solve(random.Gaussians(g.Length), out _), (a, b) => 0.3 * a + 0.7 * b)];
            var objective = new LeastSquares(Identity(g.Length), g);

            Assert.Equal(inside, FrankWolfe.Minimize(objective, region.Region, Steps(0) with { Start = inside }).X);
            var fault = Assert.Throws<ArgumentException>(() =>
                FrankWolfe.Minimize(objective, region.Region, Steps(0) with { Start = [.. vertex.Zip(g, (s, a) => s - 0.01 * a)] })
            );
            Assert.Contains("outside the region", fault.Message);
        });

    [Fact]
    public void An_empty_region_says_so()
    {
        Action[] attempts =
        [
            () => _ = new L1Ball(-1),
            () => _ = new Simplex(-1),
            () => _ = new Box([1], [0]),
            () => _ = new ConvexHull(),
            () => _ = new ProductRegion(),
            () => FrankWolfe.Minimize(P, new CappedSimplex(0.4)),
        ];
        Assert.All(attempts, attempt => Assert.Contains("region is empty", Assert.ThrowsAny<ArgumentException>(attempt).Message));
        AssertClose(
            Enumerable.Repeat(1.0 / 49, 49),
            FrankWolfe.Minimize(new Quadratic(Identity(49)), new CappedSimplex(1.0 / 49)).X,
            1e-15
        );
    }

    [Theory]
    [InlineData("weighted")]
    [InlineData("box")]
    [InlineData("groups")]
    [InlineData("hull")]
    [InlineData("birkhoff")]
    [InlineData("nuclear, wide")]
    [InlineData("spectraplex")]
    [InlineData("product")]
    public void Mismatched_dimensions_are_both_named(string name) =>
        Assert.Matches(
            $"dimensions differ.* {RegionCase.All[name].Dimension},.* 2",
            Assert.Throws<ArgumentException>(() => FrankWolfe.Minimize(P, RegionCase.All[name].Region)).Message
        );
}
