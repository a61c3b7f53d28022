using System.Runtime.Intrinsics;

namespace RkFw;

/// <summary>As many doubles as one register holds. A kernel written on this serves every vector width.</summary>
internal interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract nuint Count { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T All(double value);

    static abstract T Load(ref readonly double source, nuint offset);

    static abstract T Load(ref readonly float source, nuint offset);

    static abstract void Store(T value, ref double destination, nuint offset);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T Abs(T a);

    /// <summary>The larger of each pair; either one if there is a NaN.</summary>
    static abstract T Max(T a, T b);

    /// <summary>The smaller of each pair; either one if there is a NaN.</summary>
    static abstract T Min(T a, T b);

    /// <summary>The double whose exponent field is a's lowest bits, and whose mantissa is 0.</summary>
    static abstract T LowBitsAsExponent(T a);

    /// <summary>a &lt; b ? then : otherwise.</summary>
    static abstract T IfLess(T a, T b, T then, T otherwise);

    static abstract bool AnyAtLeast(T a, T b);

    static abstract double Sum(T a);

    /// <summary>The sums of four vectors, for less than it costs to take them one by one.</summary>
    static abstract Vector256<double> Sums(T a, T b, T c, T d);

    static abstract double Largest(T a);
}
