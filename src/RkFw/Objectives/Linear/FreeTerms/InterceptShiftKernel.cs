using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Moves a softmax's slopes, to first order, as its intercepts fall by a step: in each row, slopes ← slopes − (diag(c) − ccᵀ/Σc)·step,
/// where c holds the row's curvatures. The last class has no intercept, and so no step.
/// </summary>
/// <param name="curvatures">Each class's together.</param>
/// <param name="likeliest">Each row's likeliest class, from whose step the others are measured so that nothing cancels. Empty if that is not needed.</param>
/// <param name="step">How far each intercept falls.</param>
/// <param name="slopes">What to move.</param>
/// <param name="totals">Each class's new slopes are added up here, but for the last.</param>
internal readonly ref struct InterceptShiftKernel(
    double[] curvatures,
    double[] likeliest,
    ReadOnlySpan<double> step,
    Span<double> slopes,
    Span<double> totals
) : IKernel
{
    /// <summary>The rows that are taken through all classes together, so that the second pass finds them in the cache.</summary>
    private const int Tile = 512;

    private readonly int _rows = curvatures.Length / (step.Length + 1);
    private readonly ReadOnlySpan<double> _step = step;
    private readonly Span<double> _slopes = slopes[..curvatures.Length],
        _totals = totals;

    [MethodImpl(Simd.Hot)]
    public void Run<T>(nuint from, nuint to)
        where T : struct, ILanes<T>
    {
        Span<double> anchors = stackalloc double[Tile],
            sums = stackalloc double[2 * Tile];
        anchors.Clear();
        for (int first = (int)from; first < (int)to; first += Tile)
        {
            int count = Math.Min(Tile, (int)to - first);
            for (int i = 0; i < count && likeliest.Length > 0; i++)
                anchors[i] = StepOf(double.ConvertToIntegerNative<int>(likeliest[first + i]));
            sums.Clear();
            Shift<T>(first, (nuint)count, ref anchors[0], ref sums[0], ref sums[Tile]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double StepOf(int k) => (uint)k < (uint)_step.Length ? _step[k] : 0;

    [MethodImpl(Simd.Hot)]
    private void Shift<T>(int first, nuint count, ref double anchors, ref double means, ref double weights)
        where T : struct, ILanes<T>
    {
        for (int k = 0; k <= _step.Length; k++)
        {
            ref double c = ref curvatures[k * _rows + first];
            T own = T.All(StepOf(k));
            for (nuint i = 0; i < count; i += T.Count)
            {
                T.Store(T.MultiplyAdd(T.Load(in c, i), own - T.Load(in anchors, i), T.Load(in means, i)), ref means, i);
                T.Store(T.Load(in weights, i) + T.Load(in c, i), ref weights, i);
            }
        }

        for (nuint i = 0; i < count; i += T.Count)
            T.Store(T.Load(in means, i) / T.Max(T.Load(in weights, i), T.All(1e-300)), ref means, i);

        for (int k = 0; k <= _step.Length; k++)
        {
            ref double c = ref curvatures[k * _rows + first],
                r = ref _slopes[k * _rows + first];
            T own = T.All(StepOf(k)),
                total = default;
            for (nuint i = 0; i < count; i += T.Count)
            {
                T slope = T.MultiplyAdd(T.Load(in c, i), T.Load(in means, i) - (own - T.Load(in anchors, i)), T.Load(in r, i));
                T.Store(slope, ref r, i);
                total += slope;
            }

            if (k < _totals.Length)
                _totals[k] += T.Sum(total);
        }
    }
}
