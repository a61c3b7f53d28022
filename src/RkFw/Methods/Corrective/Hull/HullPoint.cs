using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The weights of the active atoms as a correction moves them, with f's value and slopes there, and a target to move to.</summary>
internal sealed class HullPoint(Run run, ActiveSet set, Hull hull) : IMove
{
    private double[] _slopes = [],
        _trialSlopes = [],
        _target = [];
    private double _value;

    /// <summary>What a penalty adds to the slope towards each atom but the origin.</summary>
    private double _cost;

    /// <summary>Whether the hull was last evaluated at the weights, and not at a rejected trial.</summary>
    private bool _isHullAtWeights;

    public Span<double> Weights => set.Weights;

    public WeightRanges Ranges { get; } = new(set);

    /// <summary>∇f · s for each atom s, with any penalty at s.</summary>
    public Span<double> Slopes => _slopes.AsSpan(0, set.Count);

    public Span<double> Target => _target.AsSpan(0, set.Count);

    /// <summary>The gap of the problem on the hull.</summary>
    public double Gap => Vectors.Dot(Weights, Slopes) - Ranges.Least(Slopes);

    /// <inheritdoc cref="Deadline.AllowsMore"/>
    public bool AllowsMore() => run.AllowsMore();

    /// <summary>Starts from the run's measured x.</summary>
    public void Begin(Axes? axes)
    {
        _cost = axes is null ? 0 : axes.Lambda * axes.Radius;
        Ranges.Update(axes?.Bounds);
        Vectors.Reserve(ref _trialSlopes, set.Count);
        Vectors.Reserve(ref _target, set.Count);
        hull.ReadSlopes(Vectors.Reserve(ref _slopes, set.Count));
        AddCosts(Weights, Slopes);
        _value = run.Value;
        _isHullAtWeights = false;
    }

    /// <summary>Puts the run's x at the weights.</summary>
    public void Commit()
    {
        TensorPrimitives.Divide<double>(Weights, Vectors.Sum(Weights), Weights);
        if (Ranges.AreLimited)
            BoxProjection.Clamp(Weights, Ranges.Lower, Ranges.Upper);
        hull.Commit(_isHullAtWeights);
    }

    /// <summary>The slope from the weights to the target. Taking out the slopes' mean keeps the rounding of Σw = 1 out of it.</summary>
    public double Slope()
    {
        var mean = _trialSlopes.AsSpan(0, set.Count);
        mean.Fill(Vectors.Dot(Weights, Slopes));
        return Vectors.DotOfDifferences(Slopes, mean, Target, Weights);
    }

    /// <summary>A backtracking line search towards the target. Returns null if no point on the way is low enough.</summary>
    public TakenMove? Backtrack(ArmijoSearch search)
    {
        var move = this;
        var taken = search.Search(ref move, _value, run.ValueNoise);
        if (taken is not null)
        {
            Target.CopyTo(Weights);
            (_slopes, _trialSlopes) = (_trialSlopes, _slopes);
            (_value, _isHullAtWeights) = (taken.Value.Value, true);
        }
        return taken;
    }

    (double Value, double Rise) IMove.Evaluate()
    {
        run.ThrowIfCancelled();
        var trialSlopes = _trialSlopes.AsSpan(0, set.Count);
        _isHullAtWeights = false;
        double value = hull.Evaluate(Target, trialSlopes) + AddCosts(Target, trialSlopes);
        return (value, Vectors.DotOfDifferences(trialSlopes, Slopes, Target, Weights));
    }

    void IMove.Shorten(double share) => Vectors.Lerp(Weights, Target, share, Target);

    /// <summary>Takes the whole step without evaluating it.</summary>
    public void JumpToTarget()
    {
        Target.CopyTo(Weights);
        _isHullAtWeights = false;
    }

    /// <summary>Brings the hull back from a rejected trial, so that its curvature is that at the weights.</summary>
    public void Reevaluate()
    {
        if (!_isHullAtWeights)
            _value = hull.Evaluate(Weights, Slopes) + AddCosts(Weights, Slopes);
        _isHullAtWeights = true;
    }

    /// <summary>Adds a penalty's part to the slopes, and returns its value at the weights.</summary>
    [MethodImpl(Simd.Hot)]
    private double AddCosts(ReadOnlySpan<double> weights, Span<double> slopes)
    {
        double share = 0;
        for (int i = 0; i < slopes.Length && _cost > 0; i++)
        {
            if (!set.Atoms[i].IsZero)
                (slopes[i], share) = (slopes[i] + _cost, share + weights[i]);
        }

        return _cost * share;
    }
}
