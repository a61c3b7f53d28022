namespace RkFw;

/// <summary>
/// Turns x and the weights of the free terms into coefficients in the units of the data. It holds nothing of the rows, so a solution
/// that keeps it does not keep the matrix alive.
/// </summary>
/// <param name="Columns">How many columns the matrix has.</param>
/// <param name="Outputs">How many scores a row has.</param>
/// <param name="Bounded">Each feature's column; null if every column is one.</param>
/// <param name="Scales">What each feature is multiplied by; null for 1.</param>
/// <param name="Centres">The columns that were centred, with their means.</param>
/// <param name="FreeColumns">The columns that are no features.</param>
/// <param name="FreeBasis">Each of an output's free terms as a combination of the free columns, and last of the intercept.</param>
/// <param name="Shift">What was taken from every target.</param>
internal sealed record DataUnits(
    int Columns,
    int Outputs,
    int[]? Bounded,
    double[]? Scales,
    (int Column, double Mean)[] Centres,
    int[] FreeColumns,
    double[][] FreeBasis,
    double Shift
)
{
    /// <summary>One model an output. Only differences between several outputs count, so their free weights are made to sum to 0.</summary>
    public Coefficients[] Convert(ReadOnlySpan<double> x, ReadOnlySpan<double> theta)
    {
        double[][] free = [.. Enumerable.Range(0, Outputs).Select(_ => new double[FreeColumns.Length + 1])];
        double[] mean = new double[FreeColumns.Length + 1];
        for (int t = 0; t < theta.Length; t++)
        {
            var (output, term) = Math.DivRem(t, FreeBasis.Length);
            Vectors.AddScaled(free[output], theta[t], FreeBasis[term]);
            Vectors.AddScaled(mean, Outputs > 1 ? theta[t] / Outputs : 0, FreeBasis[term]);
        }

        int features = x.Length / Outputs;
        var all = new Coefficients[Outputs];
        for (int k = 0; k < Outputs; k++)
        {
            double[] weights = new double[Columns];
            for (int j = 0; j < features; j++)
                weights[Bounded?[j] ?? j] = x[k * features + j] * (Scales?[j] ?? 1);
            for (int f = 0; f < FreeColumns.Length; f++)
                weights[FreeColumns[f]] = free[k][f] - mean[f];
            all[k] = new(weights, free[k][^1] - mean[^1] + Shift - Centres.Sum(centre => weights[centre.Column] * centre.Mean));
        }

        return all;
    }
}
