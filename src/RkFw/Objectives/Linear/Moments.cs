namespace RkFw;

/// <summary>The weighted means and population deviations of a matrix's columns.</summary>
/// <remarks>
/// Both come from differences to one row, in one pass. So a large offset costs no digits, and a column is found constant only if
/// it is so exactly.
/// </remarks>
internal sealed class Moments
{
    private readonly double[] _sums;

    public Moments(Matrix matrix, RowSet rows)
    {
        int columns = matrix.Columns;
        Means = new double[columns];
        Deviations = new double[columns];
        _sums = new double[columns];
        for (int j = 0; j < columns && rows.Reference is { } reference; j++)
            Means[j] = matrix.Entry(reference, j);
        rows.Sums.Sum(Means);

        using var threads = Workers.Allow(null);
        matrix.AddDeviations(Means, rows.Weights, _sums, Deviations);
        rows.Sums.Sum(_sums);
        rows.Sums.Sum(Deviations);
        for (int j = 0; j < columns; j++)
        {
            double shift = _sums[j] / rows.Total;
            Means[j] += shift;
            Deviations[j] = Math.Sqrt(Math.Max(0, Deviations[j] / rows.Total - shift * shift));
        }
    }

    public double[] Means { get; }

    public double[] Deviations { get; }

    public bool IsConstant(int column) => Deviations[column] == 0 && _sums[column] == 0;
}
