using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Minimises a <see cref="LassoModel"/>. Coordinate descent finds which variables are not 0, and a Newton step solves for those, in turns.
/// On a ball, each Newton step also chooses the λ that takes the norm to the radius.
/// </summary>
internal sealed class SparseLasso(SparseGram gram, LassoModel model)
{
    /// <summary>A path needs about four rounds a radius, and a nearly singular face some tens.</summary>
    private const int MostRounds = 100;

    /// <summary>
    /// A variable with next to no curvature jumps between 0 and the stride's limit, and λ after it, where the radius needs it half way. So
    /// the stride is lifted if so many rounds do not finish.
    /// </summary>
    private const int RoundsWithinStride = 16;

    /// <summary>So many sweeps cost a third of a factor. More do not save a round.</summary>
    private const int Sweeps = 3;

    /// <summary>A face underrates λ at a larger radius, so a step leaves at least this share of it. The share is squared while it binds.</summary>
    private const double LeastShare = 0.1;

    /// <summary>The norm is known to this share of its size.</summary>
    private const double Rounding = 1e-13;

    private readonly SparseLdl _factor = gram.Factor;
    private readonly LassoFace _face = new(gram, model);
    private readonly int[] _everyPlace = [.. Enumerable.Range(0, gram.Size)];

    /// <summary>The norm's gradient on the face, and how far each variable can move before it leaves that.</summary>
    private readonly double[] _normal = new double[gram.Size],
        _least = new double[gram.Size],
        _most = new double[gram.Size];
    private readonly double[] _step = new double[gram.Size],
        _product = new double[gram.Size];
    private double _leastShare,
        _startNorm;

    /// <summary>
    /// On a loss that flattens out, the model's minimum can lie inside a ball whose edge the true one reaches. A λ near 0 would then free
    /// every variable for nothing, so λ stops here as long as the norm has grown.
    /// </summary>
    private double _leastLambda;

    /// <summary>Writes a point within the limits, which may lie a little outside a ball. Returns whether its gap meets the goal.</summary>
    public bool TryMinimize(Axes axes, double[] start, double[] gradient, double stride, double goal, double[] target)
    {
        model.Begin(axes, start, gradient, stride);
        if (axes.Lambda > 0 || model.Lambda == 0)
            model.Lambda = axes.Lambda > 0 ? axes.Lambda : axes.Multiplier(gradient);
        _leastShare = LeastShare;
        _leastLambda = double.IsFinite(stride) ? LeastShare * model.Lambda : 0;
        _startNorm = model.Norm;

        bool hasConverged = false;
        for (int round = 0; round < MostRounds && !hasConverged; round++)
        {
            if (round == RoundsWithinStride && axes.Lambda == 0)
                model.Limit(axes, double.PositiveInfinity);
            hasConverged = TakeRound(axes, goal);
        }

        Read(target);
        return hasConverged;
    }

    /// <summary>Gathers the weights of dependent columns in as few as can hold them, which leaves the scores as they are.</summary>
    public void Sparsify(Axes axes, double[] x)
    {
        model.Begin(axes, x, gradient: new double[x.Length], stride: double.PositiveInfinity);
        _face.Update();
        Read(x);
    }

    private void Read(double[] x)
    {
        for (int j = 0; j < x.Length; j++)
            x[j] = model.X[gram.PlaceOf[j]];
    }

    private bool TakeRound(Axes axes, double goal)
    {
        _face.Update();
        DescribeFace();
        if (axes.Lambda == 0)
            ChooseLambda(axes.Radius);
        model.Mark();
        TakeNewtonStep();
        if (MeetsGoal(axes, goal))
            return true;
        if (model.Lambda == _leastLambda && model.Norm <= _startNorm)
            _leastLambda *= LeastShare;

        Descend();
        if (!(model.ChangeSinceMark() <= 0))
        {
            model.ReturnToMark();
            TakeShortStep();
            Descend();
        }

        return false;
    }

    private void Descend()
    {
        for (int sweep = 0; sweep < Sweeps; sweep++)
            model.Sweep();
    }

    private bool MeetsGoal(Axes axes, double goal)
    {
        double norm = model.Norm,
            room = axes.Lambda > 0 ? 0 : axes.Radius - norm,
            roomOfRounding = Rounding * axes.Radius;
        if (room < -roomOfRounding)
            return false;
        bool hasGoneFarEnough = model.Lambda == _leastLambda && norm > _startNorm;
        double unused = room > roomOfRounding && !hasGoneFarEnough ? model.Lambda * room : 0;
        return model.Violation() * (axes.Radius + norm) + unused <= goal;
    }

    [MethodImpl(Simd.Hot)]
    private void DescribeFace()
    {
        for (int k = 0; k < _normal.Length; k++)
        {
            double x = model.X[k],
                lower = model.Lower[k],
                upper = model.Upper[k];
            _normal[k] = _face.IsFree[k] ? Math.CopySign(model.Weights[k], x) : 0;
            _least[k] = (_normal[k] > 0 ? double.MaxNative(lower, 0) : lower) - x;
            _most[k] = (_normal[k] < 0 ? double.MinNative(upper, 0) : upper) - x;
        }
    }

    /// <summary>On a face the Newton step, and so the norm after it, is linear in λ.</summary>
    private void ChooseLambda(double radius)
    {
        _normal.CopyTo(_step, 0);
        _factor.Solve(_step);
        double lambda = (model.Norm - radius - Vectors.Dot(_step, model.Gradient)) / Vectors.Dot(_step, _normal),
            least = Math.Max(_leastShare * model.Lambda, _leastLambda);
        bool isAllowed = lambda >= least && double.IsFinite(lambda);
        model.Lambda = isAllowed ? lambda : least;
        _leastShare = isAllowed ? LeastShare : Math.Max(_leastShare * _leastShare, 1e-6);
    }

    /// <summary>A variable that would leave the face stops at its edge, and the rarer ones, which are solved for after it, allow for that.</summary>
    [MethodImpl(Simd.Hot)]
    private void TakeNewtonStep()
    {
        WriteResidual();
        _factor.Solve(_step, _least, _most);
        for (int k = 0; k < _step.Length; k++)
            model.X[k] = double.ClampNative(model.X[k] + _step[k], model.Lower[k], model.Upper[k]);
        model.UpdateGradient();
    }

    /// <summary>The best point along the Newton direction, which always descends.</summary>
    private void TakeShortStep()
    {
        WriteResidual();
        _factor.Solve(_step);
        gram.Hessian.Multiply(_step, _product);
        model.LineSearch(_everyPlace, _step, Vectors.Dot(model.Gradient, _step), Vectors.Dot(_step, _product), model.Lambda);
        model.UpdateGradient();
    }

    private void WriteResidual()
    {
        TensorPrimitives.Negate<double>(model.Gradient, _step);
        Vectors.AddScaled(_step, -model.Lambda, _normal);
    }
}
