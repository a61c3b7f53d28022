using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace RkFw;

/// <summary>Eight lanes. <c>Vector&lt;T&gt;</c> stops at 256 bits by default, even where the processor has 512.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Wide(Vector512<double> value) : ILanes<Wide>
{
    private readonly Vector512<double> _value = value;

    public static nuint Count => (nuint)Vector512<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator +(Wide a, Wide b) => new(a._value + b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator -(Wide a, Wide b) => new(a._value - b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator *(Wide a, Wide b) => new(a._value * b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator /(Wide a, Wide b) => new(a._value / b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide All(double value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Load(ref readonly double source, nuint offset) => new(Vector512.LoadUnsafe(in source, offset));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Load(ref readonly float source, nuint offset) =>
        new(Vector512.WidenLower(Vector256.LoadUnsafe(in source, offset).ToVector512Unsafe()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Wide value, ref double destination, nuint offset) => value._value.StoreUnsafe(ref destination, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide MultiplyAdd(Wide a, Wide b, Wide c) => new(Vector512.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Abs(Wide a) => new(Vector512.Abs(a._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Max(Wide a, Wide b) => new(Vector512.MaxNative(a._value, b._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Min(Wide a, Wide b) => new(Vector512.MinNative(a._value, b._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide LowBitsAsExponent(Wide a) => new((a._value.AsUInt64() << 52).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide IfLess(Wide a, Wide b, Wide then, Wide otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a._value, b._value), then._value, otherwise._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyAtLeast(Wide a, Wide b) => Vector512.GreaterThanOrEqualAny(a._value, b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Wide a) => Vector256.Sum(a._value.GetLower() + a._value.GetUpper());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sums(Wide a, Wide b, Wide c, Wide d)
    {
        if (!Avx512F.IsSupported)
            return Vector256.Create(Sum(a), Sum(b), Sum(c), Sum(d));

        var ab = Avx512F.UnpackLow(a._value, b._value) + Avx512F.UnpackHigh(a._value, b._value);
        var cd = Avx512F.UnpackLow(c._value, d._value) + Avx512F.UnpackHigh(c._value, d._value);
        Vector256<double> first = ab.GetLower() + ab.GetUpper(),
            second = cd.GetLower() + cd.GetUpper();
        return Vector256.Create(first.GetLower() + first.GetUpper(), second.GetLower() + second.GetUpper());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Largest(Wide a)
    {
        var half = Vector256.MaxNative(a._value.GetLower(), a._value.GetUpper());
        var quarter = Vector128.MaxNative(half.GetLower(), half.GetUpper());
        return double.MaxNative(quarter[0], quarter[1]);
    }
}
