using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// The correlations, in a Hessian, of each variable with the few before it. Where the variables have an order, as lags, wavelengths
/// and knots do, these account for most of its ill-conditioning.
/// </summary>
internal sealed class Band(double[] correlations)
{
    public const int Width = 4;

    /// <summary>Neighbours whose mean squared correlation is below this are not worth the band's cost.</summary>
    private const double Weak = 0.05;

    private const int Sampled = 12;

    /// <summary>Writes the Hessian's entries at (j, j − 1), …, (j, j − Width). Those before the first column may be anything.</summary>
    public interface IEntries
    {
        void Read(int j, Span<double> entries);
    }

    /// <summary>The correlation of a variable with an earlier one within the band.</summary>
    public double this[int later, int earlier] => correlations[later * Width + later - earlier - 1];

    /// <summary>Null if a sample of neighbours is hardly correlated.</summary>
    public static Band? Of<TEntries>(TEntries source, double[] diagonal, long workAnEntry)
        where TEntries : struct, IEntries
    {
        int n = diagonal.Length;
        if (n <= Sampled)
            return null;

        double[] correlations = new double[n * Width];
        var job = new Job<TEntries>(source, diagonal, correlations, Workers.Chunks(n * workAnEntry * Width, n));
        double squares = 0;
        for (int sample = 0; sample < Sampled; sample++)
            squares += Math.Pow(job.Correlate(1 + (int)((n - 1L) * sample / Sampled))[0], 2);
        if (squares < Weak * Sampled)
            return null;

        Workers.For(job.Chunks, job);
        return new(correlations);
    }

    private readonly record struct Job<TEntries>(TEntries Source, double[] Diagonal, double[] Correlations, int Chunks) : IJob
        where TEntries : struct, IEntries
    {
        public void Run(int chunk)
        {
            var (start, count) = Workers.Share(Diagonal.Length, chunk, Chunks, 1);
            for (int j = start; j < start + count; j++)
                Correlate(j);
        }

        [MethodImpl(Simd.Hot)]
        public Span<double> Correlate(int j)
        {
            var entries = Correlations.AsSpan(j * Width, Width);
            Source.Read(j, entries);
            for (int k = 0; k < Width; k++)
            {
                double correlation = k < j ? entries[k] / Math.Sqrt(Diagonal[j]) / Math.Sqrt(Diagonal[j - 1 - k]) : 0;
                entries[k] = double.IsFinite(correlation) ? Math.Clamp(correlation, -1, 1) : 0;
            }

            return entries;
        }
    }
}
