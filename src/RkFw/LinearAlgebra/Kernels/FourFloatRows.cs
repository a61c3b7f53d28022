using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>Four rows of floats, a stride apart, whose width is a whole number of cache lines.</summary>
internal readonly ref struct FourFloatRows(Span<float> values, int stride, int width)
{
    private readonly Span<float> _values = values[..(3 * stride + width)];

    /// <summary>Adds a sum in floats to one in doubles, and clears it.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Move(Span<float> from, Span<double> to)
    {
        for (int i = 0; i < from.Length; i += Vector<float>.Count)
        {
            Vector.Widen(new Vector<float>(from[i..]), out var lower, out var upper);
            (new Vector<double>(to[i..]) + lower).CopyTo(to[i..]);
            (new Vector<double>(to[(i + Vector<double>.Count)..]) + upper).CopyTo(to[(i + Vector<double>.Count)..]);
        }

        from.Clear();
    }

    [MethodImpl(Simd.Hot)]
    public Vector4 Dots(ReadOnlySpan<float> v)
    {
        ref float r0 = ref Row(0),
            r1 = ref Row(1),
            r2 = ref Row(2),
            r3 = ref Row(3),
            entries = ref MemoryMarshal.GetReference(v[..width]);
        Vector<float> s0 = default,
            s1 = default,
            s2 = default,
            s3 = default;
        for (nuint i = 0, end = (nuint)width; i < end; i += (nuint)Vector<float>.Count)
        {
            var shared = Vector.LoadUnsafe(ref entries, i);
            s0 = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref r0, i), shared, s0);
            s1 = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref r1, i), shared, s1);
            s2 = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref r2, i), shared, s2);
            s3 = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref r3, i), shared, s3);
        }

        return new(Vector.Sum(s0), Vector.Sum(s1), Vector.Sum(s2), Vector.Sum(s3));
    }

    [MethodImpl(Simd.Hot)]
    public void AddCombination(Vector4 weights, Span<float> sum)
    {
        ref float r0 = ref Row(0),
            r1 = ref Row(1),
            r2 = ref Row(2),
            r3 = ref Row(3),
            entries = ref MemoryMarshal.GetReference(sum[..width]);
        Vector<float> w0 = new(weights.X),
            w1 = new(weights.Y),
            w2 = new(weights.Z),
            w3 = new(weights.W);
        for (nuint i = 0, end = (nuint)width; i < end; i += (nuint)Vector<float>.Count)
        {
            var total = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref r0, i), w0, Vector.LoadUnsafe(ref entries, i));
            total = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref r1, i), w1, total);
            total = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref r2, i), w2, total);
            Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref r3, i), w3, total).StoreUnsafe(ref entries, i);
        }
    }

    public void AddCombination(Vector4 weights, Span<double> sum)
    {
        var kernel = new CombinationKernel(this, weights, sum[..width]);
        Simd.OverRows(width, ref kernel);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref float Row(int index) => ref _values[index * stride];

    private readonly ref struct CombinationKernel(FourFloatRows rows, Vector4 weights, Span<double> sum) : IKernel
    {
        private readonly FourFloatRows _rows = rows;
        private readonly Span<double> _sum = sum;

        [MethodImpl(Simd.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            ref float r0 = ref _rows.Row(0),
                r1 = ref _rows.Row(1),
                r2 = ref _rows.Row(2),
                r3 = ref _rows.Row(3);
            ref double entries = ref MemoryMarshal.GetReference(_sum);
            T w0 = T.All(weights.X),
                w1 = T.All(weights.Y),
                w2 = T.All(weights.Z),
                w3 = T.All(weights.W);
            for (nuint i = from; i < to; i += T.Count)
            {
                var total = T.MultiplyAdd(T.Load(in r0, i), w0, T.Load(in entries, i));
                total = T.MultiplyAdd(T.Load(in r1, i), w1, total);
                total = T.MultiplyAdd(T.Load(in r2, i), w2, total);
                T.Store(T.MultiplyAdd(T.Load(in r3, i), w3, total), ref entries, i);
            }
        }
    }
}
