using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace RkFw;

/// <summary>The runtime's own vector width: AVX2, SSE or Neon.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Portable(Vector<double> value) : ILanes<Portable>
{
    private readonly Vector<double> _value = value;

    public static nuint Count => (nuint)Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Portable operator +(Portable a, Portable b) => new(a._value + b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Portable operator -(Portable a, Portable b) => new(a._value - b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Portable operator *(Portable a, Portable b) => new(a._value * b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Portable operator /(Portable a, Portable b) => new(a._value / b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Portable All(double value) => new(Vector.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Portable Load(ref readonly double source, nuint offset) => new(Vector.LoadUnsafe(in source, offset));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Portable Load(ref readonly float source, nuint offset)
    {
        if (Vector<double>.Count == 8)
            return new(Vector512.WidenLower(Vector256.LoadUnsafe(in source, offset).ToVector512Unsafe()).AsVector());
        if (Vector<double>.Count == 4)
            return new(Vector256.WidenLower(Vector128.LoadUnsafe(in source, offset).ToVector256Unsafe()).AsVector());
        double pair = Unsafe.ReadUnaligned<double>(ref Unsafe.As<float, byte>(ref Unsafe.Add(ref Unsafe.AsRef(in source), offset)));
        return new(Vector128.WidenLower(Vector128.CreateScalarUnsafe(pair).AsSingle()).AsVector());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Portable value, ref double destination, nuint offset) => value._value.StoreUnsafe(ref destination, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Portable MultiplyAdd(Portable a, Portable b, Portable c) => new(Vector.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Portable Abs(Portable a) => new(Vector.Abs(a._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Portable Max(Portable a, Portable b) => new(Vector.MaxNative(a._value, b._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Portable Min(Portable a, Portable b) => new(Vector.MinNative(a._value, b._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Portable LowBitsAsExponent(Portable a) => new(Vector.AsVectorDouble(Vector.AsVectorUInt64(a._value) << 52));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Portable IfLess(Portable a, Portable b, Portable then, Portable otherwise) =>
        new(Vector.ConditionalSelect(Vector.LessThan(a._value, b._value), then._value, otherwise._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyAtLeast(Portable a, Portable b) => Vector.GreaterThanOrEqualAny(a._value, b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Portable a) => Vector.Sum(a._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sums(Portable a, Portable b, Portable c, Portable d)
    {
        if (!Avx.IsSupported || Vector<double>.Count != 4)
            return Vector256.Create(Sum(a), Sum(b), Sum(c), Sum(d));

        Vector256<double> ab = Avx.HorizontalAdd(a._value.AsVector256(), b._value.AsVector256()),
            cd = Avx.HorizontalAdd(c._value.AsVector256(), d._value.AsVector256());
        return Avx.Permute2x128(ab, cd, 0x20) + Avx.Permute2x128(ab, cd, 0x31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Largest(Portable a)
    {
        double largest = a._value[0];
        for (int i = 1; i < Vector<double>.Count; i++)
            largest = double.MaxNative(largest, a._value[i]);
        return largest;
    }
}
