using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RkFw;

/// <summary>The starts of four vectors of doubles or of floats, for a kernel that reads them side by side.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly ref struct FourVectors<TEntry>(ref TEntry a, ref TEntry b, ref TEntry c, ref TEntry d)
{
    public readonly ref TEntry A = ref a,
        B = ref b,
        C = ref c,
        D = ref d;
}

internal static class FourVectors
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourVectors<TEntry> Of<TEntry>(scoped in InlineArray4<Line> lines, int first) =>
        new(ref lines[0].At<TEntry>(first), ref lines[1].At<TEntry>(first), ref lines[2].At<TEntry>(first), ref lines[3].At<TEntry>(first));

    /// <summary>Adds the totals of four registers to four sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate<T>(ref double sums, T a, T b, T c, T d)
        where T : struct, ILanes<T> => (Vector256.LoadUnsafe(in sums) + T.Sums(a, b, c, d)).StoreUnsafe(ref sums);
}
