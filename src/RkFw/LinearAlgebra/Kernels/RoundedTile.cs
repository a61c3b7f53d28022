using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RkFw;

/// <summary>
/// As many rows of a matrix as eight registers of floats hold, column after column, in block floating point: each entry is a whole
/// number of 16 bits, and each column has a scale.
/// </summary>
/// <remarks>
/// A word of 32 bits holds two entries. The lower is read by shifting it up. The upper is read as the whole word, having been rounded
/// with the lower already in place.
/// </remarks>
internal readonly ref struct RoundedTile(ReadOnlySpan<Vector<int>> words, ReadOnlySpan<float> scales)
{
    public const int WordsAColumn = 4;

    /// <summary>What a column's largest entry becomes. It leaves room for the rounding below 2³¹.</summary>
    private const float Largest = 32764 << 16;

    /// <summary>The largest entry of a column of zeros is taken for this, which keeps its scale a normal number.</summary>
    private const float Least = 1e-25f;

    private readonly ReadOnlySpan<Vector<int>> _words = words[..(WordsAColumn * scales.Length)];
    private readonly ReadOnlySpan<float> _scales = scales;

    public static int Height => 2 * WordsAColumn * Vector<float>.Count;

    /// <summary>Rounds a column's part of a tile: each entry less the centre, times the factor and its row's own.</summary>
    /// <returns>The squares before rounding, as lanes that are yet to be summed.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Round(
        ReadOnlySpan<double> entries,
        Vector<double> centre,
        Vector<double> factor,
        ReadOnlySpan<float> rowFactors,
        Span<Vector<int>> words,
        out float scale
    )
    {
        ref double first = ref Simd.Start(entries, Height);
        ref float rows = ref MemoryMarshal.GetReference(rowFactors[..Height]);
        Vector<float> e0 = Read(ref first, ref rows, 0, centre, factor),
            e1 = Read(ref first, ref rows, 1, centre, factor),
            e2 = Read(ref first, ref rows, 2, centre, factor),
            e3 = Read(ref first, ref rows, 3, centre, factor),
            e4 = Read(ref first, ref rows, 4, centre, factor),
            e5 = Read(ref first, ref rows, 5, centre, factor),
            e6 = Read(ref first, ref rows, 6, centre, factor),
            e7 = Read(ref first, ref rows, 7, centre, factor);
        float size = LargestLane(Vector.MaxNative(LargestMagnitudes(e0, e1, e2, e3), LargestMagnitudes(e4, e5, e6, e7)));
        Vector<float> inverse = new(Largest / size);
        scale = size * (1 / Largest);
        words[3] = Word(e6 * inverse, e7 * inverse);
        words[2] = Word(e4 * inverse, e5 * inverse);
        words[1] = Word(e2 * inverse, e3 * inverse);
        words[0] = Word(e0 * inverse, e1 * inverse);
        return Squares(e0, e1, e2, e3) + Squares(e4, e5, e6, e7);
    }

    /// <summary>Adds the wanted entries of TᵀTv, each as lanes that are yet to be summed. v is 0 but in the used entries.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddGramProduct(ReadOnlySpan<float> v, ReadOnlySpan<int> used, ReadOnlySpan<int> wanted, Span<Vector<float>> sums)
    {
        var scales = _scales;
        v = v[..scales.Length];
        sums = sums[..scales.Length];
        ref var words = ref MemoryMarshal.GetReference(_words);
        Vector<float> u0 = default,
            u1 = default,
            u2 = default,
            u3 = default,
            u4 = default,
            u5 = default,
            u6 = default,
            u7 = default;
        foreach (int j in used)
        {
            var weight = new Vector<float>(scales[j]) * new Vector<float>(v[j]);
            ref var column = ref Unsafe.Add(ref words, WordsAColumn * (nuint)(uint)j);
            u0 = Vector.MultiplyAddEstimate(Lower(ref column, 0), weight, u0);
            u1 = Vector.MultiplyAddEstimate(Upper(ref column, 0), weight, u1);
            u2 = Vector.MultiplyAddEstimate(Lower(ref column, 1), weight, u2);
            u3 = Vector.MultiplyAddEstimate(Upper(ref column, 1), weight, u3);
            u4 = Vector.MultiplyAddEstimate(Lower(ref column, 2), weight, u4);
            u5 = Vector.MultiplyAddEstimate(Upper(ref column, 2), weight, u5);
            u6 = Vector.MultiplyAddEstimate(Lower(ref column, 3), weight, u6);
            u7 = Vector.MultiplyAddEstimate(Upper(ref column, 3), weight, u7);
        }

        foreach (int j in wanted)
        {
            Vector<float> scale = new(scales[j]);
            ref var column = ref Unsafe.Add(ref words, WordsAColumn * (nuint)(uint)j);
            Vector<float> lower = Lower(ref column, 0) * u0,
                upper = Upper(ref column, 0) * u1;
            lower = Vector.MultiplyAddEstimate(Lower(ref column, 1), u2, lower);
            upper = Vector.MultiplyAddEstimate(Upper(ref column, 1), u3, upper);
            lower = Vector.MultiplyAddEstimate(Lower(ref column, 2), u4, lower);
            upper = Vector.MultiplyAddEstimate(Upper(ref column, 2), u5, upper);
            lower = Vector.MultiplyAddEstimate(Lower(ref column, 3), u6, lower);
            upper = Vector.MultiplyAddEstimate(Upper(ref column, 3), u7, upper);
            sums[j] = Vector.MultiplyAddEstimate(lower + upper, scale, sums[j]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Read(ref double entries, ref float rowFactors, int register, Vector<double> centre, Vector<double> factor)
    {
        nuint at = (nuint)(register * Vector<float>.Count);

        Vector<double> first = Vector.LoadUnsafe(ref entries, at) - centre,
            second = Vector.LoadUnsafe(ref entries, at + (nuint)Vector<double>.Count) - centre;
        return Vector.Narrow(first * factor, second * factor) * Vector.LoadUnsafe(ref rowFactors, at);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> LargestMagnitudes(Vector<float> a, Vector<float> b, Vector<float> c, Vector<float> d) =>
        Vector.MaxNative(Vector.MaxNative(Vector.Abs(a), Vector.Abs(b)), Vector.MaxNative(Vector.Abs(c), Vector.Abs(d)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float LargestLane(Vector<float> v)
    {
        // A narrower vector is widened with zeros.
        var half = Vector<float>.Count < 16 ? v.AsVector256() : Vector256.MaxNative(v.AsVector512().GetLower(), v.AsVector512().GetUpper());
        var largest = Vector128.MaxNative(Vector128.MaxNative(half.GetLower(), half.GetUpper()), Vector128.Create(Least));
        largest = Vector128.MaxNative(largest, Vector128.Shuffle(largest, Vector128.Create(2, 3, 0, 1)));
        return float.MaxNative(largest[0], largest[1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Squares(Vector<float> a, Vector<float> b, Vector<float> c, Vector<float> d) =>
        Vector.MultiplyAddEstimate(a, a, Vector.MultiplyAddEstimate(b, b, Vector.MultiplyAddEstimate(c, c, d * d)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Word(Vector<float> first, Vector<float> second)
    {
        Vector<int> half = new(1 << 15),
            lower = (Vector.ConvertToInt32Native(first) + half) >>> 16,
            upper = Vector.ConvertToInt32Native(second) + half - lower;
        return (upper & new Vector<int>(-1 << 16)) | lower;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Lower(ref Vector<int> column, int word) => Vector.ConvertToSingle(Unsafe.Add(ref column, word) << 16);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Upper(ref Vector<int> column, int word) => Vector.ConvertToSingle(Unsafe.Add(ref column, word));
}
