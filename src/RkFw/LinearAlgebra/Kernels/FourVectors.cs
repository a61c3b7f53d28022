using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RkFw;

/// <summary>The starts of four vectors, for a kernel that reads them side by side.</summary>
internal readonly ref struct FourVectors
{
    public readonly ref double A,
        B,
        C,
        D;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FourVectors(Panel panel, int a, int b, int c, int d)
    {
        A = ref panel.Start(a);
        B = ref panel.Start(b);
        C = ref panel.Start(c);
        D = ref panel.Start(d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FourVectors(Panel panel, int first)
        : this(panel, first, first + 1, first + 2, first + 3) { }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FourVectors(Span<double> a, Span<double> b, Span<double> c, Span<double> d)
    {
        A = ref a[0];
        B = ref b[0];
        C = ref c[0];
        D = ref d[0];
    }

    /// <summary>Adds the totals of four registers to four sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate<T>(ref double sums, T a, T b, T c, T d)
        where T : struct, ILanes<T> => (Vector256.LoadUnsafe(in sums) + T.Sums(a, b, c, d)).StoreUnsafe(ref sums);
}
