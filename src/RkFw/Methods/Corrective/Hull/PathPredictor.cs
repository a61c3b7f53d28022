using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>
/// The predictor of a predictor-corrector path. The first Newton step to each radius misses by much the same as the one before. Allowing
/// for that makes paths up to 1.5 times as fast.
/// </summary>
internal sealed class PathPredictor(ActiveSet set)
{
    /// <summary>For each axis, its share of the radius in the last first step, and then by how much of the radius that fell short.</summary>
    private readonly Dictionary<int, double> _proposed = [],
        _missed = [];

    private double _growth;

    /// <summary>Sets the answer reached beside what was proposed for it, as the radius grows again.</summary>
    public void Learn(double radius, double nextRadius)
    {
        double growth = 1 - radius / nextRadius;
        _missed.Clear();

        // A miss says little of a step that is much longer.
        for (int j = 0; j < set.Count && growth < 2 * _growth; j++)
        {
            if (set.Weights[j] > 0 && _proposed.TryGetValue(set.Atoms[j].Axis, out double proposed))
                _missed[set.Atoms[j].Axis] = (set.Weights[j] - proposed) * growth / _growth;
        }

        _proposed.Clear();
        _growth = growth;
    }

    /// <summary>A new Hessian misses in another way.</summary>
    public void Forget()
    {
        _proposed.Clear();
        _missed.Clear();
    }

    /// <summary>A prediction could overstep limits, so with those there is none.</summary>
    public void Correct(Span<double> target, WeightRanges ranges)
    {
        if (ranges.AreLimited)
            return;
        for (int j = 0; j < target.Length; j++)
        {
            if (target[j] == 0)
                continue;
            CollectionsMarshal.GetValueRefOrAddDefault(_proposed, set.Atoms[j].Axis, out _) = target[j];
            target[j] = Math.Max(target[j] + _missed.GetValueOrDefault(set.Atoms[j].Axis), target[j] / 2);
        }

        TensorPrimitives.Divide(target, Vectors.Sum(target), target);
    }
}
