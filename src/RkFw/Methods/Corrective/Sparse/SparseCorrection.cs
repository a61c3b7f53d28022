namespace RkFw;

/// <summary>
/// A proximal Newton method for a lasso on a table's coded columns, whose Hessian is sparse. Each step minimises a quadratic model over
/// all the columns at once.
/// </summary>
internal sealed class SparseCorrection : ICorrection, IMove
{
    /// <summary>The share of the gap that a model is solved to, which is about what its own error leaves.</summary>
    private const double Reduction = 0.05;

    /// <summary>A step that leaves more of the gap than this had too old a Hessian. A new one costs a factor, which is several steps.</summary>
    private const double SlowContraction = 0.15;

    /// <summary>
    /// How far one variable may move its rows' scores in a step, in the loss's own units. A rare class at a rare level has so little
    /// curvature that Newton's step would overshoot far into saturation.
    /// </summary>
    private const double Stride = 2;

    /// <summary>Each row keeps a curvature of this share of the gap, which steadies the first steps at a radius and fades in the last.</summary>
    private const double LeastDamping = 0.01;

    private readonly Run _run;
    private readonly LinearIterate _x;
    private readonly SparseGram _gram;
    private readonly SparseLasso _lasso;
    private readonly ArmijoSearch _armijo = new(memory: 1);
    private readonly double[] _start,
        _startGradient,
        _target;
    private readonly InteriorLasso? _interior;
    private double _lastGap = double.NaN;

    /// <summary>Saturated rows have no curvature, so each row is given this share of a typical one. It grows when steps are cut short.</summary>
    private double _damping = 1e-4;

    /// <param name="run">The solve.</param>
    /// <param name="x">Its iterate.</param>
    /// <param name="startsInside">Whether an interior-point method first takes each solve most of the way.</param>
    public SparseCorrection(Run run, LinearIterate x, bool startsInside = false)
    {
        (_run, _x) = (run, x);
        _gram = SparseGram.For(x.Model);
        _lasso = new(_gram, new LassoModel(_gram));
        (_start, _startGradient, _target) = (new double[x.X.Length], new double[x.X.Length], new double[x.X.Length]);
        _interior = startsInside ? new(x, _gram) : null;
    }

    private Axes Axes => _run.Region.AxesAt(_run.Extent)!;

    public Outcome Step()
    {
        bool hasMoved = _interior is not null && (_run.Iteration == 0 || double.IsNaN(_lastGap)) && TryMoveInside(_interior);
        return (hasMoved && _run.Gap <= _run.Threshold) || TryNewtonStep() || hasMoved ? Outcome.Moved : Outcome.Failed;
    }

    private bool TryMoveInside(InteriorLasso interior)
    {
        if (!interior.TryMinimize(_run, Axes, _target))
            return false;
        _gram.Update(_x.Model.Rows.Weights);
        _lasso.Sparsify(Axes, _target);

        double value = _run.Value;
        _x.X.CopyTo(_start, 0);
        _x.Place(_target);
        _run.Evaluate();
        bool isLower = _x.IsFinite && _x.Value + _run.PenaltyAt(_target) < value;
        if (!isLower)
            _x.Place(_start);
        _run.Measure();
        if (isLower)
            (_lastGap, _damping) = (double.NaN, 0);
        return isLower;
    }

    private bool TryNewtonStep()
    {
        bool isHessianOld = !_x.IsQuadratic && _run.Iteration > 0 && (_run.Iteration == 1 || _run.Gap > SlowContraction * _lastGap);
        if (double.IsNaN(_lastGap) || isHessianOld)
            RenewHessian();
        _lastGap = _run.Gap;
        _x.X.CopyTo(_start, 0);
        _x.Gradient.CopyTo(_startGradient, 0);
        double goal = Math.Max(0.5 * _run.Threshold, _x.IsQuadratic ? 0 : Reduction * _run.Gap);
        var axes = Axes;
        double stride = _x.IsQuadratic ? double.PositiveInfinity : Stride * _x.Model.Loss.ScoreScale;
        bool isSolved = _lasso.TryMinimize(axes, _start, _startGradient, stride, goal, _target),
            isInside =
                isSolved || axes.Lambda > 0 || axes.NewProjection(_target.Length).Project(_target, Vectors.Filled(_target.Length, 1));
        return isInside && TryBacktrack();
    }

    public Decomposition Decompose() => _run.Region.DecomposeLater(_x.X);

    public bool TryEnlarge(Region region) => _run.Region.Axes is { } before && region.Axes?.Enlarges(before) == true;

    public void Dispose() => _interior?.Dispose();

    private void RenewHessian()
    {
        using var curvatures = new Scratch(_x.Model.Scores);
        _x.Fit.Curvatures.CopyTo(curvatures.Span);
        if (!_x.IsQuadratic)
        {
            var loss = _x.Model.Loss;
            double curvatureOfGap = _run.Gap / (loss.ScoreScale * loss.ScoreScale * _x.Model.Rows.Total),
                floor = Math.Max(_damping * loss.TypicalCurvature, LeastDamping * curvatureOfGap) / loss.Outputs;
            if (floor > 0)
                Vectors.AddScaledToEach(curvatures.Span, floor, _x.Model.Rows.Weights);
        }

        _gram.Update(curvatures.Span);
    }

    /// <summary>Moves x to the target, or to a point on the way that is low enough. After a failure x is where it was.</summary>
    private bool TryBacktrack()
    {
        var move = this;
        _armijo.Restart();
        if (_armijo.Search(ref move, _run.Value, _run.ValueNoise) is not { } taken)
        {
            _x.Place(_start);
            return false;
        }
        _damping = taken.Share == 1 ? _damping / 10 : Math.Clamp(30 * _damping, 1e-6, 1);
        return true;
    }

    /// <summary>The model has shown that the move descends, even where this product is lost in rounding.</summary>
    double IMove.Slope() =>
        Math.Min(
            Vectors.DotOfDifference(_startGradient, _target, _start) + _run.PenaltyAt(_target) - _run.PenaltyAt(_start),
            -double.Epsilon
        );

    (double Value, double Rise) IMove.Evaluate()
    {
        _x.Place(_target);
        _run.Evaluate();
        return (_x.Value + _run.PenaltyAt(_x.X), Vectors.DotOfDifferences(_x.Gradient, _startGradient, _target, _start));
    }

    void IMove.Shorten(double share) => Vectors.Lerp(_start, _target, share, _target);
}
