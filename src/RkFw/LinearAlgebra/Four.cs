using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RkFw;

/// <summary>The starts of four vectors of a panel, for a kernel that reads them side by side.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly ref struct Four(Panel panel, int a, int b, int c, int d)
{
    public readonly ref double A = ref panel.Start(a),
        B = ref panel.Start(b),
        C = ref panel.Start(c),
        D = ref panel.Start(d);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Four(Panel panel, int first)
        : this(panel, first, first + 1, first + 2, first + 3) { }

    /// <summary>Adds the totals of four registers to four sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate<T>(ref double sums, T a, T b, T c, T d)
        where T : struct, ILanes<T> => (Vector256.LoadUnsafe(in sums) + T.Sums(a, b, c, d)).StoreUnsafe(ref sums);
}
