using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>A row or a column within an array of doubles or of floats.</summary>
internal readonly record struct Line(Array Values, int Start, int Stride = 1)
{
    public double this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Values.GetType() == typeof(float[]) ? Unsafe.As<float[]>(Values)[Start + index * Stride] : Doubles[Start + index * Stride];
    }

    public bool IsContiguousDoubles => Stride == 1 && Values.GetType() == typeof(double[]);

    private double[] Doubles => Unsafe.As<double[]>(Values);

    /// <summary>An entry of a contiguous line, from which a kernel reads on unchecked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref TEntry At<TEntry>(int index) =>
        ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(Unsafe.As<TEntry[]>(Values)), Start + index);

    /// <summary>resultᵢ ← entry (first + i) − centre.</summary>
    [MethodImpl(Simd.Hot)]
    public void Read(int first, double centre, Span<double> result)
    {
        if (Stride != 1)
        {
            for (int i = 0; i < result.Length; i++)
                result[i] = this[first + i] - centre;
        }
        else if (IsContiguousDoubles)
        {
            LineKernels.Subtract(ref At<double>(first), centre, result);
        }
        else
        {
            LineKernels.Subtract(ref At<float>(first), centre, result);
        }
    }

    /// <summary>resultᵢ ← entry indicesᵢ − centre.</summary>
    [MethodImpl(Simd.Hot)]
    public void Read(ReadOnlySpan<int> indices, double centre, Span<double> result)
    {
        if (IsContiguousDoubles)
        {
            ReadOnlySpan<double> entries = Doubles.AsSpan(Start);
            for (int i = 0; i < indices.Length; i++)
                result[i] = entries[indices[i]] - centre;
            return;
        }

        for (int i = 0; i < indices.Length; i++)
            result[i] = this[indices[i]] - centre;
    }
}
