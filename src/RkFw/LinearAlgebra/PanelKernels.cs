using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RkFw;

/// <summary>The inner loops of matrix products. Each takes four vectors at once, so that what it loads is used four times.</summary>
internal static class PanelKernels
{
    /// <summary>The dot products of v with a panel's first four vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static InlineArray4<double> FourDots(in Panel panel, ReadOnlySpan<double> v)
    {
        var kernel = new FourDotsKernel(new(panel, 0), ref Sweep.Start(v, panel.Length));
        Sweep.Over(panel.Length, ref kernel);
        return kernel.Sums;
    }

    /// <summary>The dot products of four vectors of each panel: left's i with right's j is at 4i + j.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static InlineArray16<double> SixteenDots(in Panel left, int firstLeft, in Panel right, int firstRight)
    {
        var kernel = new SixteenDotsKernel(new(left, firstLeft), new(right, firstRight));
        Sweep.Over(Math.Min(left.Length, right.Length), ref kernel);
        return kernel.Sums;
    }

    /// <summary>Adds the vectors at four indices, each times its factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddFour(in Panel panel, InlineArray4<int> indices, InlineArray4<double> factors, Span<double> result)
    {
        var kernel = new AddFourKernel(
            new(panel, indices[0], indices[1], indices[2], indices[3]),
            factors,
            ref Sweep.Start(result, panel.Length)
        );
        Sweep.Over(panel.Length, ref kernel);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<T>(ref double sums, T a, T b, T c, T d)
        where T : struct, ILanes<T> => (Vector256.LoadUnsafe(in sums) + T.Sums(a, b, c, d)).StoreUnsafe(ref sums);

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ref struct Four(Panel panel, int a, int b, int c, int d)
    {
        public readonly ref double A = ref panel.Start(a),
            B = ref panel.Start(b),
            C = ref panel.Start(c),
            D = ref panel.Start(d);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Four(Panel panel, int first)
            : this(panel, first, first + 1, first + 2, first + 3) { }
    }

    private ref struct FourDotsKernel(Four vectors, ref double v) : IKernel
    {
        public InlineArray4<double> Sums;
        private readonly Four _vectors = vectors;
        private readonly ref double _v = ref v;

        [MethodImpl(Sweep.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            ref double a = ref _vectors.A,
                b = ref _vectors.B,
                c = ref _vectors.C,
                d = ref _vectors.D,
                v = ref _v;
            T s0 = default,
                s1 = default,
                s2 = default,
                s3 = default;
            for (nuint i = from; i < to; i += T.Count)
            {
                var shared = T.Load(in v, i);
                s0 = T.MultiplyAdd(T.Load(in a, i), shared, s0);
                s1 = T.MultiplyAdd(T.Load(in b, i), shared, s1);
                s2 = T.MultiplyAdd(T.Load(in c, i), shared, s2);
                s3 = T.MultiplyAdd(T.Load(in d, i), shared, s3);
            }

            Accumulate(ref Sums[0], s0, s1, s2, s3);
        }
    }

    private ref struct SixteenDotsKernel(Four left, Four right) : IKernel
    {
        public InlineArray16<double> Sums;
        private readonly Four _left = left,
            _right = right;

        [MethodImpl(Sweep.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            ref double a0 = ref _left.A,
                a1 = ref _left.B,
                a2 = ref _left.C,
                a3 = ref _left.D;
            ref double b0 = ref _right.A,
                b1 = ref _right.B,
                b2 = ref _right.C,
                b3 = ref _right.D;
            T s00 = default,
                s01 = default,
                s02 = default,
                s03 = default,
                s10 = default,
                s11 = default,
                s12 = default,
                s13 = default;
            T s20 = default,
                s21 = default,
                s22 = default,
                s23 = default,
                s30 = default,
                s31 = default,
                s32 = default,
                s33 = default;
            for (nuint i = from; i < to; i += T.Count)
            {
                T u0 = T.Load(in a0, i),
                    u1 = T.Load(in a1, i),
                    u2 = T.Load(in a2, i),
                    u3 = T.Load(in a3, i),
                    v;
                v = T.Load(in b0, i);
                s00 = T.MultiplyAdd(u0, v, s00);
                s10 = T.MultiplyAdd(u1, v, s10);
                s20 = T.MultiplyAdd(u2, v, s20);
                s30 = T.MultiplyAdd(u3, v, s30);
                v = T.Load(in b1, i);
                s01 = T.MultiplyAdd(u0, v, s01);
                s11 = T.MultiplyAdd(u1, v, s11);
                s21 = T.MultiplyAdd(u2, v, s21);
                s31 = T.MultiplyAdd(u3, v, s31);
                v = T.Load(in b2, i);
                s02 = T.MultiplyAdd(u0, v, s02);
                s12 = T.MultiplyAdd(u1, v, s12);
                s22 = T.MultiplyAdd(u2, v, s22);
                s32 = T.MultiplyAdd(u3, v, s32);
                v = T.Load(in b3, i);
                s03 = T.MultiplyAdd(u0, v, s03);
                s13 = T.MultiplyAdd(u1, v, s13);
                s23 = T.MultiplyAdd(u2, v, s23);
                s33 = T.MultiplyAdd(u3, v, s33);
            }

            Accumulate(ref Sums[0], s00, s01, s02, s03);
            Accumulate(ref Sums[4], s10, s11, s12, s13);
            Accumulate(ref Sums[8], s20, s21, s22, s23);
            Accumulate(ref Sums[12], s30, s31, s32, s33);
        }
    }

    private readonly ref struct AddFourKernel(Four vectors, InlineArray4<double> factors, ref double result) : IKernel
    {
        private readonly Four _vectors = vectors;
        private readonly ref double _result = ref result;

        [MethodImpl(Sweep.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            ref double a = ref _vectors.A,
                b = ref _vectors.B,
                c = ref _vectors.C,
                d = ref _vectors.D,
                result = ref _result;
            T f0 = T.All(factors[0]),
                f1 = T.All(factors[1]),
                f2 = T.All(factors[2]),
                f3 = T.All(factors[3]);
            for (nuint i = from; i < to; i += T.Count)
            {
                var sum = T.MultiplyAdd(T.Load(in b, i), f1, T.MultiplyAdd(T.Load(in a, i), f0, T.Load(in result, i)));
                T.Store(T.MultiplyAdd(T.Load(in d, i), f3, T.MultiplyAdd(T.Load(in c, i), f2, sum)), ref result, i);
            }
        }
    }
}
