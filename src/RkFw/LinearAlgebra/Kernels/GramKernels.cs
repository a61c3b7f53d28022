using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The inner loops of a product of two matrices, which make a block of it four by four.</summary>
internal static class GramKernels
{
    /// <summary>The dot products of four vectors with four: left's i with right's j is at 4i + j.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static InlineArray16<double> SixteenDots(FourVectors<double> left, FourVectors<double> right, int length)
    {
        var halves = new TwiceEightDotsKernel(left, right);
        Simd.OverRows(length, ref halves);
        return halves.Sums;
    }

    /// <summary>Sixteen sums at once would not fit in the registers of AVX2, and gain under a fifth with AVX-512.</summary>
    private ref struct TwiceEightDotsKernel(FourVectors<double> left, FourVectors<double> right) : IKernel
    {
        public InlineArray16<double> Sums;
        private readonly FourVectors<double> _left = left,
            _right = right;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            Half<T>(in _left.A, in _left.B, 0, from, to);
            Half<T>(in _left.C, in _left.D, 8, from, to);
        }

        [MethodImpl(Simd.Hot)]
        private void Half<T>(ref readonly double a0, ref readonly double a1, int first, nuint from, nuint to)
            where T : struct, ILanes<T>
        {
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
            for (nuint i = from; i < to; i += T.Count)
            {
                T u0 = T.Load(in a0, i),
                    u1 = T.Load(in a1, i),
                    v;
                v = T.Load(in b0, i);
                s00 = T.MultiplyAdd(u0, v, s00);
                s10 = T.MultiplyAdd(u1, v, s10);
                v = T.Load(in b1, i);
                s01 = T.MultiplyAdd(u0, v, s01);
                s11 = T.MultiplyAdd(u1, v, s11);
                v = T.Load(in b2, i);
                s02 = T.MultiplyAdd(u0, v, s02);
                s12 = T.MultiplyAdd(u1, v, s12);
                v = T.Load(in b3, i);
                s03 = T.MultiplyAdd(u0, v, s03);
                s13 = T.MultiplyAdd(u1, v, s13);
            }

            FourVectors.Accumulate(ref Sums[first], s00, s01, s02, s03);
            FourVectors.Accumulate(ref Sums[first + 4], s10, s11, s12, s13);
        }
    }
}
