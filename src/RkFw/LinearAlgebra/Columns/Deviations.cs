using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The one pass over a dense matrix that gives its columns' means and deviations.</summary>
internal static class Deviations
{
    /// <inheritdoc cref="Matrix.AddDeviations"/>
    public static void Add<TEntry>(TEntry[] values, bool columnMajor, double[] centres, double[] weights, double[] sums, double[] squares)
    {
        int chunks = Workers.Chunks(values.Length, columnMajor ? centres.Length : Math.Min(2, centres.Length / 16));
        Workers.For(chunks, new Job<TEntry>(values, columnMajor, centres, weights, sums, squares, chunks));
    }

    private readonly struct Job<TEntry>(
        TEntry[] values,
        bool columnMajor,
        double[] centres,
        double[] weights,
        double[] sums,
        double[] squares,
        int chunks
    ) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var (start, count) = Workers.Share(centres.Length, chunk, chunks, columnMajor ? 1 : 8);
            if (columnMajor)
            {
                for (int j = start; j < start + count; j++)
                {
                    var (sum, square) = LineKernels.Deviations(ref values[j * weights.Length], centres[j], weights);
                    sums[j] += sum;
                    squares[j] += square;
                }

                return;
            }

            using var scratch = new Scratch(count);
            var row = scratch.Span;
            for (int i = 0; i < weights.Length; i++)
            {
                if (weights[i] == 0)
                    continue;
                new Line(values, i * centres.Length).Read(start, 0, row);
                Vectors.AddScaled(row, -1, centres.AsSpan(start, count));
                Vectors.AddScaled(sums.AsSpan(start), weights[i], row);
                Vectors.Multiply(row, row, row);
                Vectors.AddScaled(squares.AsSpan(start), weights[i], row);
            }
        }
    }
}
