using System.Numerics.Tensors;

namespace RkFw;

/// <summary>Writes out a matrix of rank one.</summary>
internal static unsafe class OuterProduct
{
    /// <summary>result ← scale × left rightᵀ, row after row.</summary>
    public static void Write(double scale, ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> result)
    {
        int chunks = Workers.Chunks((long)left.Length * right.Length, left.Length);
        fixed (
            double* l = left,
                r = right,
                written = result
        )
        {
            Workers.For(chunks, new RowsJob(scale, new(l, left.Length), new(r, right.Length), new(written, result.Length), chunks));
        }
    }

    private readonly struct RowsJob(double scale, Pinned left, Pinned right, Pinned result, int chunks) : IJob
    {
        public void Run(int chunk)
        {
            var (start, count) = Workers.Share(left.Span.Length, chunk, chunks, 1);
            int width = right.Span.Length;
            for (int i = start; i < start + count; i++)
                TensorPrimitives.Multiply(right.Span, scale * left.Span[i], result.Span.Slice(i * width, width));
        }
    }
}
