using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Minimises a <see cref="LassoModel"/>. Coordinate descent finds which variables are not 0, and a Newton step solves for those, in turns.
/// On a ball, each Newton step also chooses the λ that takes the norm to the radius.
/// </summary>
internal sealed class SparseLasso(SparseGram gram)
{
    /// <summary>A path needs about four rounds a radius, and a nearly singular face some tens.</summary>
    private const int MostRounds = 100;

    /// <summary>So many sweeps cost a third of a factor. More do not save a round.</summary>
    private const int Sweeps = 3;

    /// <summary>A face underrates λ at a larger radius, so a step leaves at least this share of it. The share is squared while it binds.</summary>
    private const double LeastShare = 0.1;

    /// <summary>The norm is known to this share of its size.</summary>
    private const double Rounding = 1e-13;

    private readonly LassoModel _model = new(gram);
    private readonly SparseLdl _factor = gram.Factor;
    private readonly bool[] _isFree = new bool[gram.Size];
    private readonly int[] _places = new int[gram.Size];

    /// <summary>The norm's gradient on the face, and how far each variable can move before it leaves that.</summary>
    private readonly double[] _normal = new double[gram.Size],
        _least = new double[gram.Size],
        _most = new double[gram.Size];
    private readonly double[] _step = new double[gram.Size],
        _product = new double[gram.Size];
    private double _leastShare;

    /// <summary>Writes a point within the limits, which may lie a little outside a ball. Returns whether its gap meets the goal.</summary>
    public bool TryMinimize(Axes axes, double[] start, double[] gradient, double goal, double[] target)
    {
        _model.Begin(axes, start, gradient);
        if (axes.Lambda > 0 || _model.Lambda == 0)
            _model.Lambda = axes.Lambda > 0 ? axes.Lambda : axes.Multiplier(gradient);
        _leastShare = LeastShare;

        bool hasConverged = false;
        for (int round = 0; round < MostRounds && !hasConverged; round++)
            hasConverged = TakeRound(axes, goal);
        for (int j = 0; j < target.Length; j++)
            target[j] = _model.X[gram.PlaceOf[j]];
        return hasConverged;
    }

    private bool TakeRound(Axes axes, double goal)
    {
        FactorFace();
        DescribeFace();
        if (axes.Lambda == 0)
            ChooseLambda(axes.Radius);
        _model.Mark();
        TakeNewtonStep();
        if (MeetsGoal(axes, goal))
            return true;

        Descend();
        if (!(_model.ChangeSinceMark() <= 0))
        {
            _model.ReturnToMark();
            TakeShortStep();
            Descend();
        }

        return false;
    }

    private void Descend()
    {
        for (int sweep = 0; sweep < Sweeps; sweep++)
            _model.Sweep();
    }

    private bool MeetsGoal(Axes axes, double goal)
    {
        double norm = _model.Norm,
            room = axes.Lambda > 0 ? 0 : axes.Radius - norm,
            roomOfRounding = Rounding * axes.Radius;
        if (room < -roomOfRounding)
            return false;
        double unused = room > roomOfRounding ? _model.Lambda * room : 0;
        return _model.Violation() * (axes.Radius + norm) + unused <= goal;
    }

    /// <summary>
    /// Factors the Hessian of the free variables. Nested categories make some of their columns dependent. Along each such null vector the
    /// loss is constant, so x goes to where the norm is least, and that takes one variable to 0.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void FactorFace()
    {
        _model.Mark();
        bool hasMoved = false,
            isFactorStale = true;
        while (isFactorStale)
        {
            for (int k = 0; k < _isFree.Length; k++)
                _isFree[k] = _model.IsFree(k);
            isFactorStale = false;
            foreach (int dependent in _factor.FactorSemidefinite(_isFree))
            {
                int stopper = FollowNullVector(dependent);
                hasMoved |= stopper >= 0;
                isFactorStale |= stopper >= 0 && stopper != dependent;
            }
        }

        if (hasMoved)
            _model.UpdateGradient();
    }

    /// <summary>Where the norm is level too, as between two equal columns, the dependent one gives up its weight.</summary>
    [MethodImpl(Simd.Hot)]
    private int FollowNullVector(int dependent)
    {
        int count = _factor.NullVector(dependent, _places, _step);
        var direction = _step.AsSpan(0, count);
        double slope = 0;
        for (int e = 0; e < count; e++)
            slope += Math.Sign(_model.X[_places[e]]) * _model.Weights[_places[e]] * direction[e];
        bool isLevel = Math.Abs(slope) <= 1e-9 * _model.Weights[dependent];
        if (isLevel ? _model.X[dependent] > 0 : slope > 0)
            TensorPrimitives.Negate(direction, direction);
        return _model.LineSearch(_places.AsSpan(0, count), direction, slope: 0, curvature: 0, lambda: 1);
    }

    [MethodImpl(Simd.Hot)]
    private void DescribeFace()
    {
        for (int k = 0; k < _normal.Length; k++)
        {
            double x = _model.X[k],
                lower = _model.Lower[k],
                upper = _model.Upper[k];
            _normal[k] = _isFree[k] ? Math.CopySign(_model.Weights[k], x) : 0;
            _least[k] = (_normal[k] > 0 ? double.MaxNative(lower, 0) : lower) - x;
            _most[k] = (_normal[k] < 0 ? double.MinNative(upper, 0) : upper) - x;
        }
    }

    /// <summary>On a face the Newton step, and so the norm after it, is linear in λ.</summary>
    private void ChooseLambda(double radius)
    {
        _normal.CopyTo(_step, 0);
        _factor.Solve(_step);
        double lambda = (_model.Norm - radius - Vectors.Dot(_step, _model.Gradient)) / Vectors.Dot(_step, _normal),
            least = _leastShare * _model.Lambda;
        bool isAllowed = lambda >= least && double.IsFinite(lambda);
        _model.Lambda = isAllowed ? lambda : least;
        _leastShare = isAllowed ? LeastShare : Math.Max(_leastShare * _leastShare, 1e-6);
    }

    /// <summary>A variable that would leave the face stops at its edge, and the rarer ones, which are solved for after it, allow for that.</summary>
    [MethodImpl(Simd.Hot)]
    private void TakeNewtonStep()
    {
        WriteResidual();
        _factor.Solve(_step, _least, _most);
        for (int k = 0; k < _step.Length; k++)
            _model.X[k] = double.ClampNative(_model.X[k] + _step[k], _model.Lower[k], _model.Upper[k]);
        _model.UpdateGradient();
    }

    /// <summary>The best point along the Newton direction, which always descends.</summary>
    private void TakeShortStep()
    {
        WriteResidual();
        _factor.Solve(_step);
        gram.Hessian.Multiply(_step, _product);
        for (int k = 0; k < _places.Length; k++)
            _places[k] = k;
        _model.LineSearch(_places, _step, Vectors.Dot(_model.Gradient, _step), Vectors.Dot(_step, _product), _model.Lambda);
        _model.UpdateGradient();
    }

    private void WriteResidual()
    {
        TensorPrimitives.Negate<double>(_model.Gradient, _step);
        Vectors.AddScaled(_step, -_model.Lambda, _normal);
    }
}
