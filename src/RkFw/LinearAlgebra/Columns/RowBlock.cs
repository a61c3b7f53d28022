using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>Some rows of two matrices a and b, as columns of floats or of doubles that are padded with zeros.</summary>
internal sealed class RowBlock<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ScaledColumn[] _left,
        _right;
    private readonly AlignedBuffer _entries = new();

    /// <param name="left">a's columns, each taken from its centre and multiplied by its factor, which should leave entries near 1.</param>
    /// <param name="right">b's columns, whose entries are between 0 and 1.</param>
    public RowBlock(ScaledColumn[] left, ScaledColumn[] right)
    {
        (_left, _right) = (left, right);
        _entries.Reserve((left.Length + right.Length) * TwelveDots.Stride * Vector<double>.Count);
    }

    /// <summary>The most rows that it holds.</summary>
    public static int Height => TwelveDots.MostLength * Vector<T>.Count;

    public int LeftColumns => _left.Length;

    public int RightColumns => _right.Length;

    /// <summary>One column of a buffer that is laid out as this block is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<T>> Column(Span<double> buffer, int index) =>
        MemoryMarshal.Cast<double, Vector<T>>(buffer).Slice(index * TwelveDots.Stride, TwelveDots.MostLength);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector<T>> Left(int column) => Column(_entries.Span, column);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector<T>> Right(int column) => Column(_entries.Span, _left.Length + column);

    /// <param name="rows">The rows to hold.</param>
    /// <param name="rightFactors">What b's entries in each of them are multiplied by.</param>
    [MethodImpl(Simd.Hot)]
    [SkipLocalsInit]
    public void Read(ReadOnlySpan<int> rows, ReadOnlySpan<double> rightFactors)
    {
        // A small entry of b loses its last digits and a tiny one all, so that no product is subnormal.
        double floor = typeof(T) == typeof(float) ? 1e3 : 1e-50;
        Span<double> read = stackalloc double[rows.Length];
        for (int c = 0; c < _left.Length + _right.Length; c++)
        {
            var column = c < _left.Length ? _left[c] : _right[c - _left.Length];
            column.Line.Read(rows, column.Centre, read);
            TensorPrimitives.Multiply(read, column.Factor, read);
            if (c >= _left.Length)
            {
                Vectors.Multiply(read, rightFactors, read);
                TensorPrimitives.Add(read, floor, read);
                TensorPrimitives.Subtract(read, floor, read);
            }

            var entries = MemoryMarshal.Cast<Vector<T>, T>(Column(_entries.Span, c));
            TensorPrimitives.ConvertTruncating<double, T>(read, entries);
            entries[rows.Length..].Clear();
        }
    }

    public void Dispose() => _entries.Dispose();
}
