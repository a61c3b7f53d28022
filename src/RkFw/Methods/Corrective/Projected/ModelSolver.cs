namespace RkFw;

/// <summary>
/// Minimises a convex quadratic over a region that can project, after Moré and Toraldo: projected gradient steps find a face, and
/// Newton steps finish on it.
/// </summary>
internal sealed class ModelSolver
{
    private const int GradientStepsARound = 25;

    /// <summary>How much a Newton step shrinks the gradient on a face that may yet change.</summary>
    private const double Rough = 0.1;

    private readonly Region _region;
    private readonly QuadraticModel _model;
    private readonly GradientSteps _gradientSteps;
    private readonly NewtonSteps _newtonSteps;

    private readonly Func<bool> _allowsMore;
    private readonly Atom _vertex;
    private readonly bool _isExact;
    private double _reach;

    /// <param name="region">The set of the first variables.</param>
    /// <param name="curvature">The Hessian in all.</param>
    /// <param name="allowsMore">Asked between products. Once it says no, the steps so far are kept.</param>
    /// <param name="free">How many more there are, which nothing bounds. They are in the units of scores.</param>
    public ModelSolver(Region region, Curvature curvature, Func<bool> allowsMore, int free = 0)
    {
        _region = region;
        int bounded = curvature.Dimension - free;
        var projection = region.NewProjection(bounded)!;
        if (free > 0)
            projection = new ProductProjection([(projection, ..bounded), (new Box(Bounds.None(free)).NewProjection(free)!, bounded..)]);
        _model = new(curvature, projection, region.IsCompact);
        _gradientSteps = new(_model, allowsMore);
        _newtonSteps = new(_model, curvature, allowsMore);
        _allowsMore = allowsMore;
        _vertex = new(bounded);
        _isExact = curvature.IsExact;
    }

    /// <summary>dᵀHd for the whole move d of the last <see cref="Minimize"/>.</summary>
    public double CurvatureAlongStep { get; private set; }

    /// <inheritdoc cref="NewtonSteps.DampingFactor"/>
    public double DampingFactor
    {
        get => _newtonSteps.DampingFactor;
        set => _newtonSteps.DampingFactor = value;
    }

    /// <inheritdoc cref="Workspace.Extent"/>
    public double Extent
    {
        get => _vertex.Workspace.Extent;
        set => _vertex.Workspace.Extent = value;
    }

    private double ModelGap => Gap(_model.Z, _model.Gradient);

    /// <summary>The Frank-Wolfe gap within the region, and within 1 of each free variable.</summary>
    public double Gap(ReadOnlySpan<double> z, ReadOnlySpan<double> gradient)
    {
        double ofFree = Vectors.SumOfMagnitudes(gradient[_vertex.Dimension..]);
        z = z[.._vertex.Dimension];
        gradient = gradient[..z.Length];
        if (_region is { IsCompact: false, Penalty: null })
            Extent = Region.FarFrom(z);
        double slope = Vectors.Dot(gradient, z) - Oracle(gradient).Dot(gradient) + ofFree;
        return _region.Penalty is null ? slope : slope + (_region.Penalty.ValueAt(z) - _vertex.Cost);
    }

    /// <inheritdoc cref="Projection.PenaltyChange"/>
    public double PenaltyChange(ReadOnlySpan<double> from, ReadOnlySpan<double> to) => _model.Projection.PenaltyChange(from, to);

    /// <summary>The oracle's atom, with the free variables as they are in z.</summary>
    public void Vertex(ReadOnlySpan<double> z, ReadOnlySpan<double> gradient, Span<double> vertex)
    {
        z.CopyTo(vertex);
        vertex[.._vertex.Dimension].Clear();
        Oracle(gradient[.._vertex.Dimension]).AddTo(vertex[.._vertex.Dimension], 1);
    }

    /// <summary>Lowers gradient · d + ½dᵀHd from d = 0, until its gap meets the goal, or the time or so many products with H are spent.</summary>
    public void Minimize(ReadOnlySpan<double> start, ReadOnlySpan<double> gradient, double goal, int products, Span<double> result)
    {
        _model.Begin(start, gradient);
        Alternate(goal, products);

        CurvatureAlongStep = Math.Max(0, Vectors.DotOfDifferences(_model.Gradient, gradient, _model.Z, start));
        _model.Z.CopyTo(result);
    }

    private void Alternate(double goal, int products)
    {
        double precision = Rough,
            extent = double.PositiveInfinity;
        _gradientSteps.Restart();
        if (!_isExact)
            _gradientSteps.ForgetLength();
        while (_model.Products < products)
        {
            int before = _model.Products;
            bool moved = _gradientSteps.FindFace(Math.Min(GradientStepsARound, products / 4));
            double gap = ModelGap;
            if (gap <= goal || !_allowsMore())
                break;

            // On an open set the model may fall without end. The solve looks for that between steps, while x still has digits.
            if (!_region.IsCompact)
            {
                extent = Math.Min(extent, Region.FarFrom(_model.Z));
                if (Vectors.LargestMagnitude(_model.Z) > extent)
                    break;
            }

            _reach = Math.Max(_reach, Reach());
            bool keptFace = _model.Products - before <= 1;

            // On a sphere the gap goes as the square of the gradient along it, and elsewhere as that gradient itself.
            double needed = _model.Face.CurvedParts.Count == 1 ? Math.Sqrt(0.3 * goal / gap) : 0.3 * goal / gap;
            precision = keptFace ? Math.Max(precision * precision, Math.Min(Rough, needed)) : Rough;
            if (_newtonSteps.FinishOnFace(Math.Max(precision, 1e-8), _reach, products))
                _gradientSteps.Restart();
            else if (!moved)
                break;
            if (_model.Products > before + 1 && ModelGap <= goal)
                break;
        }
    }

    private Atom Oracle(ReadOnlySpan<double> gradient)
    {
        _vertex.Clear();
        _region.Solve(gradient, _vertex);
        return _vertex;
    }

    /// <summary>The mean squared distance of a coordinate to the oracle's last atom, weighed by its curvature. On an open set an inexact model is trusted only as far as the origin is.</summary>
    private double Reach()
    {
        using Scratch way = new(_model.Z.Length),
            weighed = new(_model.Z.Length);
        _model.Z.CopyTo(way.Span);
        if (_region.IsCompact || _isExact)
            _vertex.AddTo(way.Span[.._vertex.Dimension], -1);
        Vectors.Multiply(way.Span, _model.Diagonal, weighed.Span);
        return Vectors.Dot(way.Span, weighed.Span) / _model.Z.Length;
    }
}
