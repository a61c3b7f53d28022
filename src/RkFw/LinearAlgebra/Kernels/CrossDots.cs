using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The products of a matrix's columns with several vectors, in one pass over the matrix.</summary>
internal static unsafe class CrossDots
{
    /// <summary>Writes Aᵀv for each vector in turn, where both the columns and the vectors lie end to end.</summary>
    public static void Write(double[] columns, int rows, ReadOnlySpan<double> vectors, Span<double> result)
    {
        int chunks = Workers.Chunks((long)columns.Length * (vectors.Length / rows), columns.Length / rows / 4);
        fixed (
            double* read = vectors,
                written = result
        )
        {
            Workers.For(chunks, new Job(columns, rows, new(read, vectors.Length), new(written, result.Length), chunks));
        }
    }

    private readonly struct Job(double[] values, int rows, Pinned read, Pinned result, int chunks) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var columns = new Panel(values, values.Length / rows, rows, rows);
            var vectors = new Panel(read.Span, read.Span.Length / rows, rows, rows);
            var (start, count) = Workers.Share(columns.Count, chunk, chunks, 4);
            for (int j = start; j < start + count; j += 4)
            {
                var four = columns.Take(j, Math.Min(4, columns.Count - j));
                int k = 0;

                // Three vectors are still faster as a block of four than one by one.
                for (; k + 3 <= vectors.Count; k += 4)
                {
                    var sums = GramKernels.SixteenDots(new(vectors, k), new(four, 0), rows);
                    for (int i = 0; i < Math.Min(4, vectors.Count - k); i++)
                        sums[(4 * i)..(4 * i + four.Count)].CopyTo(result.Span[((k + i) * columns.Count + j)..]);
                }

                for (; k < vectors.Count; k++)
                {
                    var sums = PanelKernels.FourDots(four, vectors[k]);
                    sums[..four.Count].CopyTo(result.Span[(k * columns.Count + j)..]);
                }
            }
        }
    }
}
