using System.Numerics.Tensors;

namespace RkFw;

/// <summary>Writes out a matrix of rank one.</summary>
internal static class OuterProduct
{
    /// <summary>result ← scale × left rightᵀ, row after row.</summary>
    public static void Write(double scale, ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> result)
    {
        int chunks = Workers.Chunks((long)left.Length * right.Length, left.Length);
        var job = new RowsJob(scale, left, right, result, chunks);
        Workers.For(chunks, ref job);
    }

    private readonly ref struct RowsJob(
        double scale,
        ReadOnlySpan<double> left,
        ReadOnlySpan<double> right,
        Span<double> result,
        int chunks
    ) : IJob
    {
        private readonly ReadOnlySpan<double> _left = left,
            _right = right;
        private readonly Span<double> _result = result;

        public void Run(int chunk)
        {
            var (start, count) = Workers.Share(_left.Length, chunk, chunks, 1);
            for (int i = start; i < start + count; i++)
                TensorPrimitives.Multiply(_right, scale * _left[i], _result.Slice(i * _right.Length, _right.Length));
        }
    }
}
