using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Minimises a convex quadratic over a box, or over the part of the simplex within one, by a primal active-set method: a Newton step on the free weights, as far
/// as their bounds allow, then more are fixed or freed. The factorisation is updated, and outlives a call if the Hessian does.
/// </summary>
internal sealed class ActiveSetQp(Ranges ranges) : IDisposable
{
    /// <summary>
    /// Added to the diagonal, as a share of it. With dependent atoms a step then runs along the flat direction to a bound.
    /// </summary>
    private const double LeastRidge = 3e-14;

    /// <summary>
    /// Columns with large offsets leave a singular Hessian indefinite by more than that, and its factor then overflows. The ridge grows
    /// by this factor until it does not, as far as the six digits that an offset can cost.
    /// </summary>
    private const double RidgeGrowth = 100,
        MostRidge = 1e-6;

    private readonly Cholesky _factor = new();
    private int[] _free = [],
        _renumbered = [];
    private double[] _gradient = [],
        _step = [],
        _ones = [],
        _keys = [];
    private bool[] _isFree = [];
    private int _count;
    private double _ridge = LeastRidge;

    /// <summary>Whether the step at hand is the Newton step of the present weights and face.</summary>
    private bool _solved;

    /// <summary>
    /// Added to every entry, which on the simplex changes nothing, but leaves only affine dependence to make the matrix
    /// singular.
    /// </summary>
    private double _rankOneShift;

    /// <summary>Minimises slopes·d + ½dᵀHd, for d = target − weights.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(
        SymmetricMatrix hessian,
        bool sameHessian,
        ReadOnlySpan<double> slopes,
        ReadOnlySpan<double> weights,
        Span<double> target
    )
    {
        int size = weights.Length;
        Prepare(hessian, sameHessian, slopes);
        weights.CopyTo(target);
        var gradient = _gradient.AsSpan(0, size);
        slopes.CopyTo(gradient);
        Free(hessian, target, gradient);
        for (int round = 0; round < 10 * size + 20; round++)
        {
            if (!StepOnFace(hessian, target, gradient))
                continue;
            if (_count == size)
                return;

            var move = _step.AsSpan(0, size);
            TensorPrimitives.Subtract(target, weights, move);
            slopes.CopyTo(gradient);
            hessian.AddProduct(move, gradient);
            for (int j = 0; j < size; j++)
                gradient[j] += _ridge * (hessian[j, j] + _rankOneShift) * move[j];

            // If none of the freed weights can move, they were violations by rounding alone.
            int before = _count;
            Free(hessian, target, gradient);
            if (_count == before || Direction(hessian, target, gradient) == before)
                return;
        }
    }

    /// <summary>Follows the active set as it drops atoms.</summary>
    public void Retain(ReadOnlySpan<int> kept)
    {
        var renumbered = _renumbered.AsSpan(0, _count);
        for (int i = 0; i < _count; i++)
            renumbered[i] = kept.BinarySearch(_free[i]);
        int lost = renumbered.IndexOfAnyInRange(int.MinValue, -1);
        _factor.Truncate(_count = lost < 0 ? _count : lost);
        renumbered[.._count].CopyTo(_free);
    }

    public void Dispose() => _factor.Dispose();

    [MethodImpl(Simd.Hot)]
    private void Prepare(SymmetricMatrix hessian, bool sameHessian, ReadOnlySpan<double> slopes)
    {
        int size = slopes.Length;
        double least = double.MaxValue,
            steepest = 0;
        for (int j = 0; j < size; j++)
            (least, steepest) = (hessian[j, j] > 0 ? Math.Min(least, hessian[j, j]) : least, Math.Max(steepest, Math.Abs(slopes[j])));
        double lift = ranges.SumToOne ? Math.Max(least < double.MaxValue ? least : 0, Math.Max(1e-6 * steepest, 1e-290)) : 0;
        if (!sameHessian || lift < _rankOneShift / 100 || lift > _rankOneShift * 100)
        {
            (_rankOneShift, _count) = (lift, 0);
            _ridge = LeastRidge;
        }

        _factor.Truncate(_count);
        _factor.Reserve(size);
        Vectors.Reserve(ref _free, size);
        Vectors.Reserve(ref _renumbered, size);
        Vectors.Reserve(ref _gradient, size);
        Vectors.Reserve(ref _step, size);
        Vectors.Reserve(ref _ones, size);
        Vectors.Reserve(ref _keys, size);
        Vectors.Reserve(ref _isFree, size).Clear();
        foreach (int j in _free.AsSpan(0, _count))
            _isFree[j] = true;
    }

    /// <summary>Frees the weights inside their ranges, and those that want to leave a bound. The likeliest to drop out go last, where that is cheap.</summary>
    [MethodImpl(Simd.Hot)]
    private void Free(SymmetricMatrix hessian, ReadOnlySpan<double> weights, ReadOnlySpan<double> gradient)
    {
        double mean = ranges.CommonSlope(weights, gradient);
        int first = _count;
        for (int j = 0; j < weights.Length; j++)
        {
            bool isInside = ranges.IsInside(j, weights[j]),
                wantsToRise = weights[j] < ranges.Upper[j] && gradient[j] < mean - 1e-15 * Math.Abs(mean),
                wantsToFall = weights[j] > ranges.Lower[j] && gradient[j] >= mean;
            if (!_isFree[j] && (isInside || wantsToRise || wantsToFall))
            {
                _keys[_count] = isInside ? -weights[j] : 1 / Math.Abs(mean - gradient[j]);
                (_free[_count++], _isFree[j]) = (j, true);
            }
        }

        _keys.AsSpan(first.._count).Sort(_free.AsSpan(first.._count));
        Factor(hessian);
    }

    /// <summary>Takes the Newton step, and returns true; or takes part of it, and fixes the weight that reached a bound.</summary>
    [MethodImpl(Simd.Hot)]
    private bool StepOnFace(SymmetricMatrix hessian, Span<double> weights, Span<double> gradient)
    {
        Direction(hessian, weights, gradient);
        double t = 1;
        int blocking = -1;
        for (int i = 0; i < _count; i++)
        {
            double room = BoundAhead(i) - weights[_free[i]];
            if (t * Math.Abs(_step[i]) > Math.Abs(room))
                (t, blocking) = (room / _step[i], i);
        }

        // On the free weights the gradient shrinks by 1 − t, but for a constant that makes no difference.
        for (int i = 0; i < _count; i++)
        {
            weights[_free[i]] =
                i == blocking
                    ? BoundAhead(i)
                    : Math.Clamp(weights[_free[i]] + t * _step[i], ranges.Lower[_free[i]], ranges.Upper[_free[i]]);
            gradient[_free[i]] *= 1 - t;
        }

        _solved = false;
        if (blocking >= 0)
            Fix(hessian, weights);
        return blocking < 0;
    }

    /// <summary>The bound towards which the step moves a free weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double BoundAhead(int i) => _step[i] < 0 ? ranges.Lower[_free[i]] : ranges.Upper[_free[i]];

    /// <summary>Finds the Newton step, after fixing the weights that it would take past the bound that they are at. Returns how many stay free.</summary>
    [MethodImpl(Simd.Hot)]
    private int Direction(SymmetricMatrix hessian, ReadOnlySpan<double> weights, ReadOnlySpan<double> gradient)
    {
        while (!_solved && _count > 0)
        {
            var step = _step.AsSpan(0, _count);
            if (ranges.SumToOne)
            {
                SolveOnSimplex(weights, gradient, step);
            }
            else
            {
                for (int i = 0; i < step.Length; i++)
                    step[i] = -gradient[_free[i]];
                _factor.Solve(step);
            }
            bool hasOverflowed = Vectors.IndexOfNonFinite(step) >= 0;
            if (hasOverflowed && _ridge * RidgeGrowth < MostRidge)
            {
                _ridge *= RidgeGrowth;
                _factor.Truncate(0);
                Factor(hessian);
                continue;
            }

            if (hasOverflowed)
                step.Clear();
            _solved = !Fix(hessian, weights);
        }

        return _count;
    }

    /// <summary>The Newton step whose entries sum to 0. The heaviest weight takes up the rounding of that sum.</summary>
    [MethodImpl(Simd.Hot)]
    private void SolveOnSimplex(ReadOnlySpan<double> weights, ReadOnlySpan<double> gradient, Span<double> step)
    {
        var ones = _ones.AsSpan(0, _count);
        int heaviest = 0;
        for (int i = 0; i < _count; i++)
            heaviest = weights[_free[i]] > weights[_free[heaviest]] ? i : heaviest;
        for (int i = 0; i < _count; i++)
            (step[i], ones[i]) = (gradient[_free[heaviest]] - gradient[_free[i]], 1);

        _factor.SolveLower(step, ones);
        Vectors.AddScaled(step, -Vectors.Dot(ones, step) / Vectors.Dot(ones, ones), ones);
        _factor.SolveUpper(step);
        step[heaviest] -= Vectors.Sum(step);
    }

    /// <summary>Takes the weights that push against their bounds out of the factorisation, and returns whether there were any.</summary>
    [MethodImpl(Simd.Hot)]
    private bool Fix(SymmetricMatrix hessian, ReadOnlySpan<double> weights)
    {
        int leaving = 0,
            first = 0,
            kept = 0;
        for (int i = _count - 1; i >= 0; i--)
        {
            if (weights[_free[i]] == BoundAhead(i) && _step[i] != 0)
                (_isFree[_free[i]], leaving, first) = (false, leaving + 1, i);
        }

        if (leaving == 0)
            return false;

        // Rotations are scalar work, so for many rows it is faster to factor the tail again.
        double tail = _count - first;
        if (leaving * tail > _count * (1 + _count / 200.0))
            _factor.Truncate(first);
        for (int i = _factor.Count - 1; i >= first; i--)
        {
            if (!_isFree[_free[i]])
                _factor.Remove(i);
        }

        foreach (int j in _free.AsSpan(0, _count))
        {
            if (_isFree[j])
                _free[kept++] = j;
        }

        _count = kept;
        Factor(hessian);
        return true;
    }

    [MethodImpl(Simd.Hot)]
    private void Factor(SymmetricMatrix hessian)
    {
        var entries = hessian.Entries;
        for (int i = _factor.Count; i < _count; i++)
        {
            var row = _factor.Input(i);
            for (int j = 0; j < row.Length; j++)
                row[j] = entries[SymmetricMatrix.Index(_free[i], _free[j])] + _rankOneShift;
            // A column of zeros has no slope either, so any pivot leaves it where it is.
            row[i] = row[i] > 0 ? row[i] * (1 + _ridge) : 1;
        }

        _factor.Extend(_count);
        _solved = false;
    }
}
