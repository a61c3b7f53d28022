using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The finite bounds of an interior-point method, each with its distance s and its multiplier z, which both stay positive.</summary>
internal sealed class Barrier
{
    /// <summary>
    /// A bound pushes a variable away without end along a direction in which f is flat. As in Ipopt, a linear term holds it back, here at
    /// so many times the start's distance from the bounds. That term fades with the barrier.
    /// </summary>
    private const double MostDrift = 100;

    /// <summary>Each bound's entry of w, and 1 for a lower bound or −1 for an upper.</summary>
    private readonly (int Entry, double Sign)[] _bounds;
    private readonly double[] _distances,
        _multipliers,
        _targets,
        _distanceSteps,
        _multiplierSteps,
        _damping;

    /// <summary>Starts on the central path, where every s × z is the same. A bound that is far away then has no pull.</summary>
    public Barrier(ScaledQp qp, double[] w, double margin, double product)
    {
        List<(int, double)> bounds = [];
        for (int k = 0; k < w.Length; k++)
        {
            if (qp.Lower[k] < qp.Upper[k] && double.IsFinite(qp.Lower[k]))
                bounds.Add((k, 1));
            if (qp.Lower[k] < qp.Upper[k] && double.IsFinite(qp.Upper[k]))
                bounds.Add((k, -1));
        }

        _bounds = [.. bounds];
        _distances = Array.ConvertAll(_bounds, bound =>
            bound.Sign > 0 ? w[bound.Entry] - qp.Lower[bound.Entry] : qp.Upper[bound.Entry] - w[bound.Entry]
        );
        _multipliers = Array.ConvertAll(_distances, distance => product / distance);
        _damping = Array.ConvertAll(_distances, distance => distance < MostDrift * margin ? 1 / (MostDrift * margin) : 0);
        (_targets, _distanceSteps, _multiplierSteps) = (new double[Count], new double[Count], new double[Count]);
    }

    public int Count => _bounds.Length;

    /// <summary>Σ s × z, which at a feasible point is the duality gap.</summary>
    public double Complementarity => Vectors.Dot(_distances, _multipliers);

    /// <summary>Adds z/s to each entry's curvature.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddCurvatures(double[] curvatures)
    {
        for (int b = 0; b < _bounds.Length; b++)
            curvatures[_bounds[b].Entry] += _multipliers[b] / _distances[b];
    }

    /// <summary>Aims each s × z at a product, less Mehrotra's second-order term of the last step, and adds the pull of that to each entry.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddPulls(double product, double[] pulls)
    {
        for (int b = 0; b < _bounds.Length; b++)
        {
            _targets[b] = (product - _distanceSteps[b] * _multiplierSteps[b]) / _distances[b];
            pulls[_bounds[b].Entry] += _bounds[b].Sign * (_targets[b] - product * _damping[b]);
        }
    }

    /// <summary>Takes in a step of w, and returns the longest shares of it that keep s, and z, from turning negative.</summary>
    [MethodImpl(Simd.Hot)]
    public (double Primal, double Dual) Follow(double[] step)
    {
        double primal = 1e-3,
            dual = 1e-3;
        for (int b = 0; b < _bounds.Length; b++)
        {
            _distanceSteps[b] = _bounds[b].Sign * step[_bounds[b].Entry];
            double share = _distanceSteps[b] / _distances[b];
            _multiplierSteps[b] = _targets[b] - _multipliers[b] * (1 + share);
            primal = double.MaxNative(primal, -share);
            dual = double.MaxNative(dual, -_multiplierSteps[b] / _multipliers[b]);
        }

        return (1 / primal, 1 / dual);
    }

    [MethodImpl(Simd.Hot)]
    public double ComplementarityAfter(double primal, double dual)
    {
        double sum = 0;
        for (int b = 0; b < _bounds.Length; b++)
            sum += (_distances[b] + primal * _distanceSteps[b]) * (_multipliers[b] + dual * _multiplierSteps[b]);
        return sum;
    }

    public void Advance(double primal, double dual)
    {
        Vectors.AddScaled(_distances, primal, _distanceSteps);
        Vectors.AddScaled(_multipliers, dual, _multiplierSteps);
        ForgetStep();
    }

    public void ForgetStep()
    {
        Array.Clear(_distanceSteps);
        Array.Clear(_multiplierSteps);
    }

    /// <summary>The bounds that hold at the optimum, as far as they can be told: those whose multiplier exceeds their distance times a typical curvature.</summary>
    public IEnumerable<(int Entry, bool IsLower)> Active(double stiffness) =>
        Enumerable
            .Range(0, Count)
            .Where(b => _multipliers[b] > stiffness * _distances[b])
            .Select(b => (_bounds[b].Entry, _bounds[b].Sign > 0));
}
