using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Keeps a factor of the Hessian of a <see cref="LassoModel"/>'s free variables. Nested categories make some of their columns dependent.
/// Along each such null vector the loss is constant, so x goes to where the norm is least, and that takes one variable to 0.
/// </summary>
internal sealed class LassoFace(SparseGram gram, LassoModel model)
{
    private readonly SparseLdl _factor = gram.Factor;

    private readonly bool[] _isFactored = new bool[gram.Size];
    private readonly int[] _places = new int[gram.Size];
    private readonly double[] _direction = new double[gram.Size];
    private int _version = -1;

    /// <summary>The variables that were free when the factor was last brought up to date.</summary>
    public bool[] IsFree { get; } = new bool[gram.Size];

    [MethodImpl(Simd.Hot)]
    public void Update()
    {
        FindFree();
        if (_version == gram.Version && IsFree.AsSpan().SequenceEqual(_isFactored))
            return;

        _version = gram.Version;
        model.Mark();
        bool hasMoved = false,
            isFactorStale;
        do
        {
            isFactorStale = false;
            IsFree.CopyTo(_isFactored, 0);

            foreach (int dependent in _factor.FactorSemidefinite(IsFree))
            {
                int stopper = FollowNullVector(dependent);
                _isFactored[dependent] = false;
                hasMoved |= stopper >= 0;
                isFactorStale |= stopper >= 0 && stopper != dependent;
            }

            if (isFactorStale)
                FindFree();
        } while (isFactorStale);

        if (hasMoved)
            model.UpdateGradient();
    }

    [MethodImpl(Simd.Hot)]
    private void FindFree()
    {
        for (int k = 0; k < IsFree.Length; k++)
            IsFree[k] = model.IsFree(k);
    }

    /// <summary>
    /// Returns the variable that leaves the face, or −1. Where the norm is level too, as between two equal columns, the dependent one gives
    /// up its weight.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private int FollowNullVector(int dependent)
    {
        int count = _factor.NullVector(dependent, _places, _direction);
        var places = _places.AsSpan(0, count);
        var direction = _direction.AsSpan(0, count);
        double slope = 0;
        for (int e = 0; e < count; e++)
            slope += Math.Sign(model.X[places[e]]) * model.Weights[places[e]] * direction[e];
        bool isLevel = Math.Abs(slope) <= 1e-9 * model.Weights[dependent];
        if (isLevel ? model.X[dependent] > 0 : slope > 0)
            TensorPrimitives.Negate(direction, direction);

        return model.LineSearch(places, direction, slope: 0, curvature: 0, lambda: 1);
    }
}
