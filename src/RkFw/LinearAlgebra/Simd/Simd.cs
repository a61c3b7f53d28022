using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RkFw;

/// <summary>A loop over spans, written once for any vector width.</summary>
internal interface IKernel
{
    /// <summary>Covers a range whose length is a multiple of the lane count.</summary>
    void Run<T>(nuint from, nuint to)
        where T : struct, ILanes<T>;
}

/// <summary>Drives a kernel: the widest lanes first, then what is left one by one.</summary>
internal static class Simd
{
    /// <summary>
    /// Kernels skip tiered compilation, so that a first solve is as fast as a later one, and are not inlined, so that they keep
    /// their registers.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>In bytes.</summary>
    public const int CacheLine = 64;

    /// <summary>Set once, when this process joins others whose vectors differ from its own, so that all round alike.</summary>
    public static bool IsUniform { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Over<TKernel>(int length, scoped ref TKernel kernel)
        where TKernel : IKernel, allows ref struct
    {
        if (IsUniform)
            kernel.Run<Scalar>(0, (nuint)length);
        else
            OverRows(length, ref kernel);
    }

    /// <summary>For a kernel on this process's own rows, whose rounding no other process needs to repeat.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void OverRows<TKernel>(int length, scoped ref TKernel kernel)
        where TKernel : IKernel, allows ref struct
    {
        nuint all = (nuint)length,
            body = 0;
        if (Vector512.IsHardwareAccelerated)
            kernel.Run<Wide>(0, body = all - all % Wide.Count);
        else if (Vector.IsHardwareAccelerated)
            kernel.Run<Portable>(0, body = all - all % Portable.Count);
        if (body < all)
            kernel.Run<Scalar>(body, all);
    }

    /// <summary>Lanes from doubles or from floats.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Load<T, TEntry>(ref TEntry source, nuint offset)
        where T : struct, ILanes<T> =>
        typeof(TEntry) == typeof(float)
            ? T.Load(in Unsafe.As<TEntry, float>(ref source), offset)
            : T.Load(in Unsafe.As<TEntry, double>(ref source), offset);

    /// <summary>The start of a span that a kernel will read unchecked, once it is known to be long enough.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double Start(ReadOnlySpan<double> span, int length) => ref MemoryMarshal.GetReference(span[..length]);

    /// <summary>
    /// A span from its first whole cache line on, which costs it at most seven entries. If it later moves, it is only slower.
    /// </summary>
    public static unsafe Span<double> Aligned(Span<double> span) =>
        span[((int)(-(nint)Unsafe.AsPointer(ref MemoryMarshal.GetReference(span)) & (CacheLine - 1)) / sizeof(double))..];

    /// <summary>A length rounded up to whole cache lines, which every lane count divides.</summary>
    public static int Padded(int length) => (length + 7) & ~7;
}
