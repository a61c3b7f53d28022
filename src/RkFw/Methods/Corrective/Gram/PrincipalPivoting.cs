using System.Numerics;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Minimises a small, well-conditioned quadratic over a box, by the block principal pivoting of Júdice and Pires, on Goodnight's sweep
/// operator. Its tableau is on the stack, so it has no set-up to pay for.
/// </summary>
/// <remarks>
/// The free variables have been swept, and are at their best whatever their bounds. A fixed variable's row of the tableau then says how
/// fast the free ones fall, and the fixed ones' slopes rise, as it moves.
/// </remarks>
internal readonly ref struct PrincipalPivoting
{
    /// <summary>A sweep does several times the work of a Cholesky factor's row, which beyond this size outweighs the set-up that it saves.</summary>
    public const int MostVariables = 48;

    /// <summary>A sweep loses as many digits as its pivot is below its diagonal entry, where a Cholesky factor's slopes would lose none.</summary>
    private const double LeastPivot = 1e-5;

    /// <summary>Three or four rounds are usual. Exchanges of whole blocks can cycle.</summary>
    private const int MostRounds = 12;

    /// <summary>A zero amid ones. A window on it masks one column.</summary>
    private static readonly double[] Masks = [.. Enumerable.Range(-MostVariables, 2 * MostVariables).Select(i => i == 0 ? 0.0 : 1)];

    private readonly Span<double> _tableau,
        _x;

    /// <summary>A fixed variable's slope, and a free one's value negated.</summary>
    private readonly Span<double> _values;

    /// <summary>The range of each value within which its variable stays as it is, fixed or free.</summary>
    private readonly Span<double> _least,
        _most;
    private readonly double[] _lower,
        _upper;
    private readonly int _stride;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private PrincipalPivoting(Span<double> tableau, Span<double> x, Bounds bounds)
    {
        _tableau = tableau;
        _x = x;
        (_lower, _upper, _stride) = (bounds.Lower, bounds.Upper, Simd.Padded(x.Length));
        _values = Row(x.Length);
        _least = Row(x.Length + 1);
        _most = Row(x.Length + 2);
    }

    /// <summary>Minimises gradient·d + ½dᵀHd, for d = target − start. Returns false if H is too large or too ill-conditioned.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool TrySolve(
        SymmetricMatrix hessian,
        Bounds bounds,
        ReadOnlySpan<double> gradient,
        ReadOnlySpan<double> start,
        Span<double> target
    )
    {
        int size = start.Length,
            stride = Simd.Padded(size);
        if (size > MostVariables)
            return false;

        var tableau = Simd.Aligned(stackalloc double[(size + 3) * stride + 7]);
        var entries = hessian.Entries;
        for (int i = 0, e = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
                tableau[i * stride + j] = tableau[j * stride + i] = entries[e++];
        }

        var pivoting = new PrincipalPivoting(tableau, target[..size], bounds);
        for (int k = 0; k < size; k++)
        {
            pivoting._values[k] = gradient[k];
            pivoting.Hold(k, start[k]);
        }

        return pivoting.TryMinimize(hessian);
    }

    [MethodImpl(Simd.Hot)]
    private bool TryMinimize(SymmetricMatrix hessian)
    {
        // The sets of variables are bits, since a branch on each would often be mispredicted.
        ulong free = 0;
        for (int round = 0; round < MostRounds; round++)
        {
            ulong violated = 0;
            for (int k = 0; k < _values.Length; k++)
            {
                int bit = (_values[k] < _least[k]) | (_values[k] > _most[k]) ? 1 : 0;
                violated |= (ulong)bit << k;
            }

            if (violated == 0)
            {
                for (; free != 0; free &= free - 1)
                    _x[Lowest(free)] = -_values[Lowest(free)];
                return true;
            }

            ulong leaving = violated & free,
                entering = violated & ~free;
            for (ulong left = leaving; left != 0; left &= left - 1)
                HoldAtPassedBound(Lowest(left));
            for (; leaving != 0; leaving &= leaving - 1)
                Fix(Lowest(leaving));
            for (; entering != 0; entering &= entering - 1)
            {
                if (!TryFree(Lowest(entering), hessian))
                    return false;
            }

            free ^= violated;
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Lowest(ulong variables) => BitOperations.TrailingZeroCount(variables);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Row(int i) => _tableau.Slice(i * _stride, _x.Length);

    /// <summary>A variable stays fixed while its slope points where it has no room to go.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Hold(int k, double x)
    {
        _x[k] = x;
        _least[k] = x < _upper[k] ? 0 : double.NegativeInfinity;
        _most[k] = x > _lower[k] ? 0 : double.PositiveInfinity;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void HoldAtPassedBound(int k) => Hold(k, double.ClampNative(-_values[k], _lower[k], _upper[k]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryFree(int k, SymmetricMatrix hessian)
    {
        if (!(Row(k)[k] > LeastPivot * hessian[k, k]))
            return false;
        Sweep(k, sign: 1);
        _values[k] -= _x[k];
        (_least[k], _most[k]) = (-_upper[k], -_lower[k]);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fix(int k)
    {
        _values[k] += _x[k];
        Sweep(k, sign: -1);
    }

    /// <summary>The sweep, or with a sign of −1 its reverse. The values are the tableau's last row.</summary>
    [MethodImpl(Simd.Hot)]
    private void Sweep(int k, double sign)
    {
        var kernel = new SweepKernel(_tableau, _x.Length, k, inverse: 1 / Row(k)[k], sign);
        Simd.Over(_stride, ref kernel);
    }

    private readonly ref struct SweepKernel(Span<double> tableau, int size, int k, double inverse, double sign) : IKernel
    {
        private readonly ref double _tableau = ref Simd.Start(tableau, (size + 1) * Simd.Padded(size));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            // Padding leaves no entries over for a second call.
            nuint stride = (nuint)Simd.Padded(size),
                end = stride * (nuint)(size + 1);
            ref double pivotRow = ref Unsafe.Add(ref _tableau, (nuint)k * stride),
                column = ref Unsafe.Add(ref _tableau, k),
                mask = ref Masks[MostVariables - k];

            // The stretch that holds the pivot's column goes last, as all the others read that column.
            nuint j = (nuint)k - (nuint)k % T.Count;
            for (nuint done = from; done < to; done += T.Count)
            {
                j = j + T.Count < to ? j + T.Count : from;
                T kept = T.Load(in mask, j),
                    scaled = T.All(-inverse) * T.IfLess(kept, T.All(0.5), T.All(-sign), T.Load(in pivotRow, j));
                for (nuint row = 0; row < end; row += stride)
                {
                    var factor = T.All(Unsafe.Add(ref column, row));
                    T.Store(T.MultiplyAdd(factor, scaled, kept * T.Load(in _tableau, row + j)), ref _tableau, row + j);
                }

                T.Store(T.All(-sign) * scaled, ref pivotRow, j);
            }
        }
    }
}
