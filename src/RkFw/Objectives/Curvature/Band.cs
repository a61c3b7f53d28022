namespace RkFw;

/// <summary>
/// The correlations, in a Hessian, of each variable with the few before it. Where the variables have an order, as lags, wavelengths
/// and knots do, these account for most of its ill-conditioning.
/// </summary>
internal sealed class Band(double[] correlations)
{
    public const int Width = 4;

    /// <summary>Neighbours whose mean correlation is below this are not worth the band. Data of low rank has large ones, but of either sign.</summary>
    private const double Weak = 0.25;

    private const int Sampled = 12;

    /// <summary>Writes the Hessian's entries at (j, j − 1), …, (j, j − Width). Those before the first column may be anything.</summary>
    public delegate void Entries(int j, Span<double> entries);

    /// <summary>The correlation of a variable with an earlier one within the band.</summary>
    public double this[int later, int earlier] => correlations[later * Width + later - earlier - 1];

    /// <summary>Null if a sample of neighbours is hardly correlated.</summary>
    public static Band? Of(Entries read, double[] diagonal, long workAnEntry)
    {
        int n = diagonal.Length;
        if (n <= Sampled)
            return null;

        double[] correlations = new double[n * Width];
        double Correlate(int j)
        {
            var entries = correlations.AsSpan(j * Width, Width);
            read(j, entries);
            for (int k = 0; k < Width; k++)
            {
                double correlation = k < j ? entries[k] / Math.Sqrt(diagonal[j]) / Math.Sqrt(diagonal[j - 1 - k]) : 0;
                entries[k] = double.IsFinite(correlation) ? Math.Clamp(correlation, -1, 1) : 0;
            }

            return entries[0];
        }

        if (Math.Abs(Enumerable.Range(0, Sampled).Average(sample => Correlate(1 + (int)((n - 1L) * sample / Sampled)))) < Weak)
            return null;
        Workers.ForEach(n, workAnEntry * Width, j => Correlate(j));
        return new(correlations);
    }
}
