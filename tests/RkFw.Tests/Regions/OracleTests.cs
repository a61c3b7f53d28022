namespace RkFw.Tests;

public class OracleTests
{
    [Theory]
    [MemberData(nameof(RegionCase.Names), MemberType = typeof(RegionCase))]
    public void The_oracle_finds_the_least_value_for_zero_tied_tiny_and_huge_gradients(string name) => ForAll(40, random =>
        {
            var region = RegionCase.All[name];
            int n = region.Dimension;
            double[][] gradients =
            [
                new double[n],
                [.. Enumerable.Repeat(-1.0, n)],
                [.. Enumerable.Range(0, n).Select(_ => (double)random.Next(-1, 2))],
                random.Gaussians(n),
            ];
            foreach (double[] gradient in gradients)
            {
                foreach (double scale in new[] { 1, 1e-300, 1e300 })
                {
                    double[] atom = region.Solve([.. gradient.Select(entry => entry * scale)], out _);
                    Assert.Equal(region.Least(gradient), Dot(gradient, atom), 1e-9);
                    Assert.InRange(region.Excess(atom), double.MinValue, 1e-12);
                }
            }
        });

    [Theory]
    [InlineData(1, -3, 0, 2)]
    [InlineData(-3, 3, 2, 0)]
    [InlineData(3, -3, -2, 0)]
    [InlineData(0, 0, 2, 0)]
    public void The_1_norm_oracle_takes_the_lowest_index_among_equals(double g0, double g1, double s0, double s1) =>
        Assert.Equal([s0, s1], (RegionCase.All["l1"] with { Dimension = 2 }).Solve([g0, g1], out _));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_oracle_stopped_early_owns_up_to_its_error(bool nuclear) => ForAll(5, random =>
        {
            var region = nuclear ? RegionCase.Nuclear(150, 140) : RegionCase.PositiveMatrices(150);
            double[] gradient = random.Gaussians(region.Dimension);
            double least = region.Least(gradient);
            Assert.Equal(least, Dot(gradient, region.Solve(gradient, out double slack)), 1e-9);
            Assert.InRange(slack, 0, 1e-8);

            var atom = new Atom(region.Dimension) { Workspace = { OracleTolerance = 0.03 } };
            region.Region.Minimize(gradient, atom);
            Assert.InRange(Dot(gradient, atom.ToArray()) - least, 1e-9, atom.Slack);
        });

    [Fact]
    public void A_warm_start_does_not_trap_Lanczos_on_the_last_eigenvector()
    {
        var (ball, atom) = (new NuclearBall(40, 40, 1), new Atom(1600));
        foreach (int top in new[] { 0, 39, 7 })
        {
            double[] gradient =
            [
                .. Enumerable
                    .Range(0, 1600)
                    .Select(e =>
                        e % 41 != 0 ? 0
                        : e / 41 == top ? 2
                        : 1 + e / 1700.0
                    ),
            ];
            ball.Minimize(gradient, atom);
            Assert.Equal(-2, Dot(gradient, atom.ToArray()), 1e-10);
        }
    }

    [Fact]
    public void A_users_slack_widens_the_gap()
    {
        var solution = FrankWolfe.Minimize(P, new Inexact(), new() { MaxIterations = 50 });
        Assert.NotEqual(Status.Converged, solution.Status);
        Assert.Equal(0.125, solution.Gap, 1e-9);
    }

    [Fact]
    public void An_atom_can_be_written_sparse_then_dense()
    {
        var atom = new Atom(3);
        atom.Add(2, 1);
        atom.Add(2, 1);
        atom.AsDense()[0] = 5;
        atom.Add(0, 1);
        Assert.Equal([6, 0, 2], atom.ToArray());
        Assert.Contains("entry 3", Assert.Throws<ArgumentOutOfRangeException>(() => atom.Add(3, 1)).Message);
    }

    private sealed class Inexact : IRegion
    {
        public void Minimize(ReadOnlySpan<double> gradient, Atom atom)
        {
            new L1Ball(2).Minimize(gradient, atom);
            atom.Slack = 0.125;
        }
    }
}
