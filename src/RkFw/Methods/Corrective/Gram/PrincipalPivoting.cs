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
    private readonly int _stride;

    private PrincipalPivoting(Span<double> tableau, Span<double> x, Span<double> values)
    {
        _tableau = tableau;
        _x = x;
        _values = values;
        _stride = values.Length;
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

        var tableau = Simd.Aligned(stackalloc double[(size + 1) * stride + 7]);
        var entries = hessian.Entries;
        for (int i = 0, e = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
                tableau[i * stride + j] = tableau[j * stride + i] = entries[e++];
        }

        var values = tableau.Slice(size * stride, stride);
        gradient[..size].CopyTo(values);
        start.CopyTo(target);
        return new PrincipalPivoting(tableau, target[..size], values).TryMinimize(hessian, bounds.Lower, bounds.Upper);
    }

    [MethodImpl(Simd.Hot)]
    private bool TryMinimize(SymmetricMatrix hessian, double[] lower, double[] upper)
    {
        Span<bool> isFree = stackalloc bool[_x.Length];
        Span<int> exchanged = stackalloc int[_x.Length];
        for (int round = 0; round < MostRounds; round++)
        {
            int count = 0;
            for (int k = 0; k < _x.Length; k++)
            {
                double value = _values[k];
                bool isViolated = isFree[k]
                    ? (-value < lower[k]) | (-value > upper[k])
                    : ((value < 0) & (_x[k] < upper[k])) | ((value > 0) & (_x[k] > lower[k]));
                if (isFree[k])
                    _x[k] = double.ClampNative(-value, lower[k], upper[k]);
                exchanged[count] = k;
                count += isViolated ? 1 : 0;
            }

            if (count == 0)
                return true;

            foreach (int k in exchanged[..count])
            {
                if (isFree[k])
                    Fix(k);
                else if (!TryFree(k, LeastPivot * hessian[k, k]))
                    return false;
                isFree[k] = !isFree[k];
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Row(int i) => _tableau.Slice(i * _stride, _stride);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryFree(int k, double leastPivot)
    {
        if (!(Row(k)[k] > leastPivot))
            return false;
        Sweep(k, sign: 1);
        _values[k] -= _x[k];
        return true;
    }

    /// <summary>Fixes a variable at the bound that it has passed.</summary>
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
            int stride = Simd.Padded(size);
            ref double pivotRow = ref Unsafe.Add(ref _tableau, k * stride),
                mask = ref Masks[MostVariables - k];
            for (int i = 0; i <= size; i++)
            {
                if (i == k)
                    continue;
                ref double row = ref Unsafe.Add(ref _tableau, i * stride);
                var factor = T.All(-inverse * Unsafe.Add(ref row, k));
                for (nuint j = from; j < to; j += T.Count)
                {
                    T kept = T.Load(in mask, j),
                        pivots = T.IfLess(kept, T.All(0.5), T.All(-sign), T.Load(in pivotRow, j));
                    T.Store(T.MultiplyAdd(factor, pivots, kept * T.Load(in row, j)), ref row, j);
                }
            }

            for (nuint j = from; j < to; j += T.Count)
            {
                T scaled = T.All(sign * inverse) * T.Load(in pivotRow, j);
                T.Store(T.IfLess(T.Load(in mask, j), T.All(0.5), T.All(-inverse), scaled), ref pivotRow, j);
            }
        }
    }
}
