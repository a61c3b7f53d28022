using static RkFw.Tests.Problems;

namespace RkFw.Tests;

public class PlanTests
{
    private static readonly Traits Lasso = new(Structure.Axes, 5000) { HasHull = true },
        Coded = Lasso with { SparseWork = (1e5, () => 1e7) },
        Kinked = Coded with { IsKinked = true },
        Tall = Coded with { Rows = 1e5, SparseWork = (1e7, () => 1e7) },
        Nnls = new(Structure.Box, 500) { HasHull = true, IsLeastSquares = true },
        Boxed = Nnls with { IsBounded = true },
        Matrices = new(Structure.Spectral, 2500) { HasHull = true },
        Programme = new(Structure.Constraints, 200) { HasHull = true, HessianEntries = 40_000 },
        Portfolio = Programme with { IsBounded = true },
        Plans = new(Structure.Transport, 400) { IsQuadratic = true },
        Alignment = Plans with { MayCurveDown = true };

    private static readonly Standing Moved = new(Outcome.Moved),
        OnPath = Moved with { IsOnPath = true },
        Slow = new(Outcome.Slow),
        Failed = new(Outcome.Failed);

    /// <summary>Each threshold has a row on either side.</summary>
    private static readonly (Traits Problem, Correction First)[] Starts =
    [
        (Lasso, Correction.Hull),
        (Lasso with { HasHull = false }, Correction.Projected),
        (Lasso with { Structure = Structure.Oracle }, Correction.Hull),
        (Lasso with { Structure = Structure.Coordinates }, Correction.Projected),
        (Lasso with { JointClasses = 79 }, Correction.Hull),
        (Lasso with { JointClasses = 80 }, Correction.Joint),
        (Lasso with { JointClasses = 80, Structure = Structure.Coordinates }, Correction.Joint),
        (Lasso with { JointClasses = 80, Structure = Structure.Oracle }, Correction.Hull),
        (Matrices, Correction.Factors),
        (Matrices with { MayCurveDown = true }, Correction.Vertices),
        (Plans, Correction.Vertices),
        (Nnls with { Dimension = 1500 }, Correction.Gram),
        (Nnls with { Dimension = 1501 }, Correction.Projected),
        (Nnls with { IsLeastSquares = false }, Correction.Projected),
        (Boxed with { Dimension = 100 }, Correction.Gram),
        (Boxed with { Dimension = 101 }, Correction.Projected),
        (Programme, Correction.Faces),
        (Programme with { HessianEntries = null }, Correction.Hull),
        (Programme with { HessianEntries = null, IsLocalModel = true, Dimension = 1500 }, Correction.Faces),
        (Programme with { HessianEntries = null, IsLocalModel = true, Dimension = 1501 }, Correction.Hull),
        (Portfolio with { Dimension = 150 }, Correction.Faces),
        (Portfolio with { Dimension = 151 }, Correction.Hull),
        (Portfolio with { HessianEntries = 10_000 }, Correction.Faces),
        (Portfolio with { HessianEntries = 10_001 }, Correction.Hull),
    ];

    private static readonly (Traits Problem, Correction Now, Standing Standing, Correction Next)[] HandOvers =
    [
        (Lasso, Correction.Hull, Moved, Correction.Hull),
        (Lasso, Correction.Hull, Slow, Correction.Projected),
        (Lasso, Correction.Hull, Slow with { IsOnPath = true }, Correction.Hull),
        (Lasso with { Structure = Structure.Oracle }, Correction.Hull, Slow, Correction.Hull),
        (Lasso, Correction.Hull, Moved with { Atoms = 1250, IsGrowing = true }, Correction.Hull),
        (Lasso, Correction.Hull, Moved with { Atoms = 1251, IsGrowing = true }, Correction.Projected),
        (Lasso, Correction.Hull, Moved with { Atoms = 1251 }, Correction.Hull),
        (Lasso with { Dimension = 1000 }, Correction.Hull, Moved with { Atoms = 750, IsGrowing = true }, Correction.Hull),
        (Lasso with { Dimension = 1000 }, Correction.Hull, Moved with { Atoms = 751, IsGrowing = true }, Correction.Projected),
        (Coded, Correction.Hull, Moved with { Atoms = 191 }, Correction.Hull),
        (Coded, Correction.Hull, Moved with { Atoms = 192 }, Correction.Sparse),
        (Coded with { SparseWork = (1e5, () => 1e9) }, Correction.Hull, Moved with { Atoms = 799 }, Correction.Hull),
        (Coded with { SparseWork = (1e5, () => 1e9) }, Correction.Hull, Moved with { Atoms = 801 }, Correction.Sparse),
        (Coded with { SparseWork = (1e5, () => null) }, Correction.Hull, Moved with { Atoms = 801 }, Correction.Hull),
        (Coded with { SparseWork = (1e9, () => 1e7) }, Correction.Hull, Moved with { Atoms = 192 }, Correction.Sparse),
        (Coded, Correction.Hull, Moved with { InnerSteps = 20 }, Correction.Hull),
        (Kinked, Correction.Hull, Moved with { InnerSteps = 19, Atoms = 191 }, Correction.Hull),
        (Kinked, Correction.Hull, Moved with { InnerSteps = 20 }, Correction.Interior),
        (Kinked, Correction.Hull, Moved with { Atoms = 192 }, Correction.Interior),
        (Kinked with { SparseWork = (1e5, () => null) }, Correction.Hull, Moved with { InnerSteps = 20 }, Correction.Hull),
        (Kinked with { Rows = 49_999 }, Correction.Hull, Moved with { Atoms = 192 }, Correction.Interior),
        (Kinked with { Rows = 50_000 }, Correction.Hull, Moved with { Atoms = 192 }, Correction.Sparse),
        (Kinked, Correction.Sparse, Slow, Correction.Interior),
        (Tall, Correction.Hull, Moved, Correction.Hull),
        (Tall, Correction.Hull, OnPath, Correction.Sparse),
        (Tall with { IsKinked = true }, Correction.Hull, OnPath, Correction.Hull),
        (Tall with { Rows = 99_999, SparseWork = (1e6, () => 1e6) }, Correction.Hull, OnPath, Correction.Hull),
        (Tall with { SparseWork = (1.1e7, () => 1e7) }, Correction.Hull, OnPath, Correction.Hull),
        (Tall with { SparseWork = (1e7, () => 1.1e7) }, Correction.Hull, OnPath, Correction.Hull),
        (Kinked, Correction.Interior, Failed, Correction.Projected),
        (Coded, Correction.Sparse, Moved, Correction.Sparse),
        (Coded, Correction.Sparse, Slow, Correction.Projected),
        (Coded, Correction.Sparse, Failed, Correction.Projected),
        (Lasso, Correction.Joint, Moved, Correction.Joint),
        (Lasso, Correction.Joint, Slow, Correction.Projected),
        (Boxed, Correction.Projected, Moved, Correction.Projected),
        (Boxed, Correction.Projected, Slow, Correction.Gram),
        (Lasso, Correction.Projected, Slow, Correction.Projected),
        (Nnls, Correction.Gram, Slow, Correction.Gram),
        (Matrices, Correction.Factors, Slow, Correction.Hull),
        (Matrices with { Dimension = 2501 }, Correction.Factors, Slow, Correction.Factors),
        (Matrices with { IsPatterned = true }, Correction.Factors, Slow, Correction.Factors),
        (Portfolio, Correction.Hull, Moved with { Steps = 19 }, Correction.Hull),
        (Portfolio, Correction.Hull, Moved with { Steps = 20 }, Correction.Faces),
        (Portfolio, Correction.Hull, Moved with { Steps = 20, HasTriedFaces = true }, Correction.Hull),
        (Plans, Correction.Vertices, Moved, Correction.Vertices),
        (Plans, Correction.Vertices, Moved with { ShortSteps = 1 }, Correction.Projected),
        (Alignment, Correction.Vertices, Moved with { ShortSteps = 19 }, Correction.Vertices),
        (Alignment, Correction.Vertices, Moved with { ShortSteps = 20 }, Correction.Pairwise),
        (Alignment with { IsQuadratic = false }, Correction.Vertices, Failed, Correction.Projected),
        (Alignment with { Structure = Structure.Box }, Correction.Vertices, Failed, Correction.Projected),
        (Programme, Correction.Faces, Moved, Correction.Faces),
        (Programme, Correction.Faces, Slow, Correction.Hull),
        (Programme, Correction.Faces, Failed, Correction.Hull),
        (Programme with { HasHull = false }, Correction.Faces, Failed, Correction.Projected),
    ];

    [Fact]
    public void Each_problem_gets_its_first_correction() => Assert.All(Starts, row => Assert.Equal(row.First, Plan.First(row.Problem)));

    [Fact]
    public void Each_hand_over_comes_when_it_is_due() =>
        Assert.All(HandOvers, row => Assert.Equal(row.Next, Plan.Next(row.Problem, row.Now, row.Standing)));

    [Theory]
    [InlineData(500, 40, true, true)]
    [InlineData(501, 40, false, true)]
    [InlineData(10, 49, false, true)]
    [InlineData(10, 1500, false, true)]
    [InlineData(10, 1501, false, false)]
    public void Small_least_squares_takes_its_shortcuts(int rows, int columns, bool oneStep, bool sharesGram)
    {
        var size = new TableSize(rows, columns, rows * columns);
        Assert.Equal((oneStep, sharesGram), (Plan.TakesOneStep(size), Plan.SharesGram(size)));
    }

    [Theory]
    [InlineData(600, 300, null, 20, 1, true)]
    [InlineData(599, 300, null, 20, 1, false)]
    [InlineData(600, 300, null, 19, 1, false)]
    [InlineData(600, 300, 0.01, 10, 1, true)]
    [InlineData(600, 300, 0.01, 9, 1, false)]
    [InlineData(600, 300, null, 20, 23, true)]
    [InlineData(600, 300, null, 20, 24, false)]
    public void A_path_takes_moments_where_they_pay_and_fit(int rows, int columns, double? density, int solves, int matrices, bool takes) =>
        Assert.Equal(takes, Plan.TakesMoments(new(rows, columns, rows * columns, density), solves, matrices));

    [Fact]
    public void The_options_choose_the_method()
    {
        Assert.IsType<Corrective>(new SolveOptions().DefaultMethod);
        Assert.IsType<Averaged>(new SolveOptions { StepConstant = 3 }.DefaultMethod);
        Assert.IsType<Averaged>(new SolveOptions { StepRule = StepRule.Schedule }.DefaultMethod);
        Assert.IsType<Blended>(new SolveOptions { StepRule = StepRule.Backtracking }.DefaultMethod);
    }

    [Fact]
    public void The_route_names_what_ran()
    {
        var model = new LeastSquares(
            DenseMatrix.FromRows([
                [2, 1, 0, 1],
                [1, 3, 1, 0],
                [0, 1, 4, 1],
                [1, 0, 1, 5],
            ]),
            [5, -6, 7, 8]
        );
        Assert.Equal("hull", FrankWolfe.Minimize(model, new L1Ball(2)).Route);
        Assert.Equal("hull", FrankWolfe.Path(model, radius => new L1Ball(radius), [1, 2])[1].Route);
        Assert.Equal("projected Newton", FrankWolfe.Minimize(model, new LpBall(2, 1)).Route);
        Assert.Equal("Gram matrix", FrankWolfe.Minimize(model, Box.NonNegative(4)).Route);
        Assert.Equal("Gram matrix", FrankWolfe.Minimize(model, Box.NonNegative(4), new Corrective()).Route);
        Assert.Equal("factors", FrankWolfe.Minimize(model, new NuclearBall(2, 2, 1)).Route);
        Assert.Equal("Away", FrankWolfe.Minimize(model, new L1Ball(2), new Away()).Route);
        Assert.Equal("", FrankWolfe.Minimize(model, new L1Ball(2), Steps(0)).Route);
    }
}
