namespace RkFw.Tests;

public class ActiveSetTests
{
    public static TheoryData<string> Names => ["away", "pairwise", "blended", "corrective"];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_wrong_starting_atom_is_dropped(string name)
    {
        var solution = FrankWolfe.Minimize(
            new LeastSquares(Identity(3), [0, 0.6, 0.6]),
            new L1Ball(1),
            Named(name),
            new() { Start = [1, 0, 0], Tolerance = 1e-12 }
        );
        AssertClose([0, 0.5, 0.5], solution.X, 1e-9);
        Assert.Equal(0, solution.X[0]);
        Assert.Equal(2, solution.Atoms.Count);
        Assert.All(solution.Atoms, share => Assert.Equal(0, share.Atom.ToArray()[0]));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_answer_is_the_convex_combination_of_its_distinct_atoms(string name) => ForAll(10, random =>
        {
            var model = new LeastSquares(Layout(0, random.Gaussians(72), 12), random.Gaussians(12));
            foreach (var region in new IRegion[] { new L1Ball(0.7), new KSparsePolytope(2, 0.3), new CappedSimplex(0.4) })
            {
                var solution = FrankWolfe.Minimize(model, region, Named(name), new() { Tolerance = 1e-9 });
                Assert.Equal(Status.Converged, solution.Status);
                Assert.All(solution.Atoms, share => Assert.True(share.Weight > 0));
                Assert.Equal(1, solution.Atoms.Sum(share => share.Weight), 1e-12);
                Assert.Distinct(solution.Atoms.Select(share => string.Join(" ", share.Atom.ToArray())));
                AssertClose(
                    solution.X,
                    Enumerable.Range(0, 6).Select(j => solution.Atoms.Sum(share => share.Weight * share.Atom.ToArray()[j])),
                    1e-12
                );
            }
        });
}
