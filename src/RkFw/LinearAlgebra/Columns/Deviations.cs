using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The one pass over a dense matrix that gives its columns' means and deviations.</summary>
internal static class Deviations
{
    /// <inheritdoc cref="Matrix.AddDeviations"/>
    public static void Add<TEntry>(TEntry[] values, bool columnMajor, double[] centres, double[] weights, double[] sums, double[] squares)
    {
        int chunks = Workers.Chunks(values.Length, Math.Min(2, centres.Length / 16));
        if (columnMajor)
            Workers.ForEach(centres.Length, weights.Length, AddColumn);
        else
            Workers.For(chunks, AddRows);

        void AddColumn(int j)
        {
            var (sum, square) = LineKernels.Deviations(ref values[j * weights.Length], centres[j], weights);
            (sums[j], squares[j]) = (sums[j] + sum, squares[j] + square);
        }

        [MethodImpl(Simd.Hot)]
        void AddRows(int chunk)
        {
            var (start, count) = Workers.Share(centres.Length, chunk, chunks, 8);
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
