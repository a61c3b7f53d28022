using OxyPlot;

namespace RkFw.Cli;

/// <summary>A strongly convex quadratic over a pentagon or the unit disc.</summary>
internal sealed record PlaneCase(string Title, IRegion Region, double[][] Outline, double[] Target)
{
    private static readonly double[][] Pentagon =
    [
        [-1, -0.45],
        [0.15, -1],
        [1, -0.2],
        [0.6, 0.85],
        [-0.7, 0.75],
    ];
    private static readonly double[][] Circle =
    [
        .. Enumerable.Range(0, 90).Select(i => new[] { Math.Cos(i * Math.PI / 45), Math.Sin(i * Math.PI / 45) }),
    ];

    public static IReadOnlyList<PlaneCase> All { get; } =
    [
        new("1 vertex", new ConvexHull(Pentagon), Pentagon, [1.13, 1.57]),
        new("2 face", new ConvexHull(Pentagon), Pentagon, [-0.0731, 1.3177]),
        new("3 interior", new ConvexHull(Pentagon), Pentagon, [0.3137, -0.0319]),
        new("4 disc boundary", new LpBall(2, 1), Circle, [-0.4131, 1.5177]),
        new("5 disc interior", new LpBall(2, 1), Circle, [0.2137, 0.3319]),
    ];

    /// <summary>
    /// Distance is measured with the first coordinate stretched, so that the gradient does not point straight at the optimum.
    /// </summary>
    private LeastSquares Objective => new(DenseMatrix.FromRowMajor([1.5, 0, 0, 1], 2, 2), [1.5 * Target[0], Target[1]]);

    public Solution Solve(string method, SolveOptions options) => Reproduction.Solve(Objective, Region, method, FromStart(options));

    public Curve Trajectory(string method, SolveOptions options) =>
        new(
            method,
            Pen.Of(method) with
            {
                Width = 1.1,
            },
            [.. Reproduction.Path(Objective, Region, method, FromStart(options)).Select(x => (x[0], x[1]))]
        );

    public Plot Draw(string title, IEnumerable<Curve> curves)
    {
        double[] optimum = Solve("corrective", Reproduction.Steps(100)).X;
        Curve edge = new("region", Pen.Faint with { Width = 2 }, [.. Outline.Append(Outline[0]).Select(x => (x[0], x[1]))]);
        Curve star = new("optimum", new("#000000", MarkerType.Star, LineStyle.None), [(optimum[0], optimum[1])]);
        return new(title, new("x₁", Range: (-1.1, 1.1)), new("x₂", Range: (-1.1, 1.1)), [edge, .. curves, star]);
    }

    private static SolveOptions FromStart(SolveOptions options) => options with { Start = [-0.55, -0.5] };
}
