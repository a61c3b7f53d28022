using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// <see cref="PrincipalPivoting"/> for several quadratics with one Hessian and one box, each in a lane of its own. No lane can take a
/// branch for itself, so each round factors the whole Hessian afresh, with a fixed variable's pivot taken as infinite.
/// </summary>
/// <remarks>A round depends only on which variables are free, so a lane that is done repeats its answer while the others finish.</remarks>
internal readonly ref struct LanePivoting<T>
    where T : struct, ILanes<T>
{
    private readonly double[][] _hessian;
    private readonly Bounds _bounds;
    private readonly ReadOnlySpan<double> _start;

    /// <summary>1 for a free variable, and 0 for a fixed one.</summary>
    private readonly Span<T> _isFree;

    /// <summary>The point with its fixed variables in place, and its free ones at the start.</summary>
    private readonly Span<T> _held;
    private readonly Span<T> _move,
        _slopes,
        _inversePivots,
        _columns;

    /// <param name="hessian">Its rows.</param>
    /// <param name="bounds">The box.</param>
    /// <param name="start">Where every lane begins.</param>
    /// <param name="room">As many vectors as <see cref="Room"/> says.</param>
    public LanePivoting(double[][] hessian, Bounds bounds, ReadOnlySpan<double> start, Span<T> room)
    {
        int size = start.Length;
        (_hessian, _bounds) = (hessian, bounds);
        _start = start;
        _isFree = room[..size];
        _held = room.Slice(size, size);
        _move = room.Slice(2 * size, size);
        _slopes = room.Slice(3 * size, size);
        _inversePivots = room.Slice(4 * size, size);
        _columns = room[(5 * size)..];
    }

    public static int Room(int size) => size * (size + 6);

    /// <summary>sum + row · x, in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T AddDot(T sum, ReadOnlySpan<double> row, ReadOnlySpan<T> x)
    {
        x = x[..row.Length];
        for (int j = 0; j < row.Length; j++)
            sum = T.MultiplyAdd(T.All(row[j]), x[j], sum);
        return sum;
    }

    /// <summary>Moves x from the start to the least point. Returns 0 in each lane where it succeeded.</summary>
    [MethodImpl(Simd.Hot)]
    public T Minimize(ReadOnlySpan<T> startGradient, Span<T> x)
    {
        _isFree.Clear();
        startGradient.CopyTo(_slopes);
        T smallPivots = default,
            exchanged = Exchange(x);
        for (int round = 1; round < PrincipalPivoting.MostRounds && T.AnyAtLeast(exchanged, T.All(1)); round++)
        {
            WriteSlopes(startGradient, _held);
            smallPivots += Factor();
            SolveBackwards(x);
            WriteSlopes(startGradient, x);
            exchanged = Exchange(x);
        }

        return smallPivots + exchanged;
    }

    /// <summary>A column of the factor from its diagonal down, and then its entry of the right-hand side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<T> Column(int k) => _columns.Slice(k * (_start.Length + 1), _start.Length + 1 - k);

    /// <summary>Fixes the free variables that have passed a bound, frees the fixed ones that can descend, and counts both.</summary>
    [MethodImpl(Simd.Hot)]
    private T Exchange(ReadOnlySpan<T> x)
    {
        T zero = default,
            one = T.All(1),
            count = zero;
        for (int k = 0; k < x.Length; k++)
        {
            T lower = T.All(_bounds.Lower[k]),
                upper = T.All(_bounds.Upper[k]),
                clamped = T.Min(T.Max(x[k], lower), upper),
                room = T.IfLess(_slopes[k], zero, upper - x[k], x[k] - lower),
                violation = T.IfLess(zero, _isFree[k], T.Abs(x[k] - clamped), T.Min(room, T.Abs(_slopes[k])));
            count += T.IfLess(zero, violation, one, zero);
            _isFree[k] = T.IfLess(zero, violation, one - _isFree[k], _isFree[k]);
            _held[k] = T.IfLess(zero, _isFree[k], T.All(_start[k]), clamped);
        }

        return count;
    }

    [MethodImpl(Simd.Hot)]
    private void WriteSlopes(ReadOnlySpan<T> startGradient, ReadOnlySpan<T> point)
    {
        for (int k = 0; k < point.Length; k++)
            _move[k] = point[k] - T.All(_start[k]);
        for (int k = 0; k < point.Length; k++)
            _slopes[k] = AddDot(startGradient[k], _hessian[k], _move);
    }

    /// <summary>Eliminates the free variables from the Hessian and the slopes, and counts the pivots that are too small to trust.</summary>
    [MethodImpl(Simd.Hot)]
    private T Factor()
    {
        for (int k = 0; k < _start.Length; k++)
        {
            var column = Column(k);
            var entries = _hessian[k].AsSpan(k);
            for (int i = 0; i < entries.Length; i++)
                column[i] = T.All(entries[i]);
            column[^1] = _slopes[k];
        }

        T zero = default,
            smallPivots = zero;
        for (int k = 0; k < _start.Length; k++)
        {
            var column = Column(k);
            smallPivots += T.IfLess(T.All(PrincipalPivoting.LeastPivot * _hessian[k][k]), column[0], zero, _isFree[k]);
            var inverse = _inversePivots[k] = T.IfLess(zero, _isFree[k], T.All(1) / column[0], zero);
            for (int j = 1; j < column.Length - 1; j++)
            {
                Span<T> from = column[j..],
                    to = Column(k + j)[..from.Length];
                var factor = zero - from[0] * inverse;
                for (int i = 0; i < from.Length; i++)
                    to[i] = T.MultiplyAdd(factor, from[i], to[i]);
            }
        }

        return smallPivots;
    }

    [MethodImpl(Simd.Hot)]
    private void SolveBackwards(Span<T> x)
    {
        for (int k = x.Length - 1; k >= 0; k--)
        {
            var column = Column(k);
            var moves = _move[k..];
            var slope = column[^1];
            for (int i = moves.Length - 1; i > 0; i--)
                slope = T.MultiplyAdd(column[i], moves[i], slope);
            moves[0] = default(T) - slope * _inversePivots[k];
            x[k] = _held[k] + moves[0];
        }
    }
}
