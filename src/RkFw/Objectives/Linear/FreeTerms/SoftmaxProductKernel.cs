using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>In each row, v ← (diag(c) − ccᵀ/Σc)(v − anchor), where c holds the row's curvatures. Each class's entries lie together.</summary>
internal readonly ref struct SoftmaxProductKernel(double[] curvatures, double[] inverseTotals, ReadOnlySpan<double> anchors, Span<double> v)
    : IKernel
{
    /// <summary>The rows that are taken through all classes together, so that the second pass finds them in the cache.</summary>
    private const int Tile = 256;

    private readonly ref double _anchors = ref Simd.Start(anchors, inverseTotals.Length),
        _v = ref Simd.Start(v, curvatures.Length);

    [MethodImpl(Simd.Hot)]
    public void Run<T>(nuint from, nuint to)
        where T : struct, ILanes<T>
    {
        Span<double> tile = stackalloc double[Tile];
        ref double sums = ref tile[0];
        nuint rows = (nuint)inverseTotals.Length,
            length = (nuint)curvatures.Length;
        for (nuint first = from; first < to; first += Tile)
        {
            nuint count = Math.Min(Tile, to - first);
            ref double anchors = ref Unsafe.Add(ref _anchors, first),
                inverses = ref inverseTotals[first];
            tile.Clear();
            for (nuint at = first; at < length; at += rows)
            {
                ref double entries = ref Unsafe.Add(ref _v, at),
                    c = ref curvatures[at];
                for (nuint i = 0; i < count; i += T.Count)
                    T.Store(T.MultiplyAdd(T.Load(in entries, i) - T.Load(in anchors, i), T.Load(in c, i), T.Load(in sums, i)), ref sums, i);
            }

            for (nuint at = first; at < length; at += rows)
            {
                ref double entries = ref Unsafe.Add(ref _v, at),
                    c = ref curvatures[at];
                for (nuint i = 0; i < count; i += T.Count)
                {
                    T mean = T.Load(in sums, i) * T.Load(in inverses, i);
                    T.Store((T.Load(in entries, i) - T.Load(in anchors, i) - mean) * T.Load(in c, i), ref entries, i);
                }
            }
        }
    }
}
