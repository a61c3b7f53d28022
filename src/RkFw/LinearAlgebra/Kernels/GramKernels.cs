using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The inner loops of a product of two matrices, which make a block of it four by four.</summary>
internal static class GramKernels
{
    /// <summary>The dot products of four vectors with four: left's i with right's j is at 4i + j.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static InlineArray16<double> SixteenDots(FourVectors<double> left, FourVectors<double> right, int length)
    {
        var kernel = new SixteenDotsKernel(left, right);
        Simd.OverRows(length, ref kernel);
        return kernel.Sums;
    }

    /// <summary>AVX-512 has the registers for all sixteen sums. Narrower vectors take two rounds of eight.</summary>
    private ref struct SixteenDotsKernel(FourVectors<double> left, FourVectors<double> right) : IKernel
    {
        public InlineArray16<double> Sums;
        private readonly FourVectors<double> _left = left,
            _right = right;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            Round<T>(in _left.A, in _left.B, 0, from, to);
            if (typeof(T) != typeof(Wide))
                Round<T>(in _left.C, in _left.D, 8, from, to);
        }

        [MethodImpl(Simd.Hot)]
        private void Round<T>(ref readonly double a0, ref readonly double a1, int first, nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            bool isWide = typeof(T) == typeof(Wide);
            ref double a2 = ref _left.C,
                a3 = ref _left.D,
                b0 = ref _right.A,
                b1 = ref _right.B,
                b2 = ref _right.C,
                b3 = ref _right.D;
            T zero = default;
            var (s00, s01, s02, s03, s10, s11, s12, s13) = (zero, zero, zero, zero, zero, zero, zero, zero);
            var (s20, s21, s22, s23, s30, s31, s32, s33) = (zero, zero, zero, zero, zero, zero, zero, zero);
            for (nuint i = from; i < to; i += T.Count)
            {
                T u0 = T.Load(in a0, i),
                    u1 = T.Load(in a1, i),
                    u2 = isWide ? T.Load(in a2, i) : zero,
                    u3 = isWide ? T.Load(in a3, i) : zero,
                    v;
                v = T.Load(in b0, i);
                s00 = T.MultiplyAdd(u0, v, s00);
                s10 = T.MultiplyAdd(u1, v, s10);
                if (isWide)
                    (s20, s30) = (T.MultiplyAdd(u2, v, s20), T.MultiplyAdd(u3, v, s30));
                v = T.Load(in b1, i);
                s01 = T.MultiplyAdd(u0, v, s01);
                s11 = T.MultiplyAdd(u1, v, s11);
                if (isWide)
                    (s21, s31) = (T.MultiplyAdd(u2, v, s21), T.MultiplyAdd(u3, v, s31));
                v = T.Load(in b2, i);
                s02 = T.MultiplyAdd(u0, v, s02);
                s12 = T.MultiplyAdd(u1, v, s12);
                if (isWide)
                    (s22, s32) = (T.MultiplyAdd(u2, v, s22), T.MultiplyAdd(u3, v, s32));
                v = T.Load(in b3, i);
                s03 = T.MultiplyAdd(u0, v, s03);
                s13 = T.MultiplyAdd(u1, v, s13);
                if (isWide)
                    (s23, s33) = (T.MultiplyAdd(u2, v, s23), T.MultiplyAdd(u3, v, s33));
            }

            FourVectors.Accumulate(ref Sums[first], s00, s01, s02, s03);
            FourVectors.Accumulate(ref Sums[first + 4], s10, s11, s12, s13);
            if (!isWide)
                return;
            FourVectors.Accumulate(ref Sums[8], s20, s21, s22, s23);
            FourVectors.Accumulate(ref Sums[12], s30, s31, s32, s33);
        }
    }
}
