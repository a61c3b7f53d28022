using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// The products of a matrix with several vectors, in one pass over it. Its columns lie end to end, and so do the vectors and the results.
/// </summary>
internal static unsafe class SeveralProducts
{
    /// <summary>So many rows of four columns fill half the first-level cache, and of some tens of vectors half the second.</summary>
    private const int Tile = 512;

    /// <summary>Writes Av for each vector in turn.</summary>
    public static void Multiply(double[] columns, int rows, ReadOnlySpan<double> vectors, Span<double> results)
    {
        int chunks = Workers.Chunks((long)rows * vectors.Length, rows / Tile);
        fixed (
            double* read = vectors,
                written = results
        )
        {
            Workers.For(chunks, new CombinationsJob(columns, rows, new(read, vectors.Length), new(written, results.Length), chunks));
        }
    }

    /// <summary>Writes Aᵀv for each vector in turn.</summary>
    public static void MultiplyTransposed(double[] columns, int rows, ReadOnlySpan<double> vectors, Span<double> results)
    {
        int count = vectors.Length / rows,
            chunks = Workers.Chunks((long)columns.Length * count, columns.Length / rows / 4);
        results[..(count * (columns.Length / rows))].Clear();
        fixed (
            double* read = vectors,
                written = results
        )
        {
            Workers.For(chunks, new DotsJob(columns, rows, new(read, vectors.Length), new(written, results.Length), chunks));
        }
    }

    private readonly struct CombinationsJob(double[] values, int rows, Pinned vectors, Pinned results, int chunks) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var columns = new Panel(values, values.Length / rows, rows, rows);
            var (start, count) = Workers.Share(rows, chunk, chunks, Tile);
            for (int first = start; first < start + count; first += Tile)
            {
                var tile = columns.Stretch(first, Math.Min(Tile, rows - first));
                for (int k = 0; k < vectors.Span.Length / tile.Count; k++)
                {
                    var result = results.Span.Slice(k * rows + first, tile.Length);
                    result.Clear();
                    tile.AddCombinationAlone(vectors.Span.Slice(k * tile.Count, tile.Count), result);
                }
            }
        }
    }

    private readonly struct DotsJob(double[] values, int rows, Pinned read, Pinned results, int chunks) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var columns = new Panel(values, values.Length / rows, rows, rows);
            var vectors = new Panel(read.Span, read.Span.Length / rows, rows, rows);
            var (start, count) = Workers.Share(columns.Count, chunk, chunks, 4);
            for (int first = 0; first < rows; first += Tile)
            {
                int length = Math.Min(Tile, rows - first);
                for (int j = start; j < start + count; j += 4)
                {
                    var four = columns.Take(j, Math.Min(4, columns.Count - j)).Stretch(first, length);
                    AddDots(four, vectors.Stretch(first, length), results.Span[j..], columns.Count);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void AddDots(Panel four, Panel vectors, Span<double> sums, int stride)
        {
            // Three vectors are still faster as a block of four than one by one.
            int k = 0;
            for (; k + 3 <= vectors.Count; k += 4)
            {
                var dots = GramKernels.SixteenDots(new(vectors, k), new(four, 0), four.Length);
                for (int i = 0; i < Math.Min(4, vectors.Count - k); i++)
                {
                    for (int j = 0; j < four.Count; j++)
                        sums[(k + i) * stride + j] += dots[4 * i + j];
                }
            }

            for (; k < vectors.Count; k++)
            {
                var dots = PanelKernels.FourDots(four, vectors[k]);
                for (int j = 0; j < four.Count; j++)
                    sums[k * stride + j] += dots[j];
            }
        }
    }
}
