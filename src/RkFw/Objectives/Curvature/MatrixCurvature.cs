namespace RkFw;

/// <summary>A Hessian that is at hand as a symmetric matrix.</summary>
internal sealed class MatrixCurvature(Matrix matrix) : Curvature(matrix.Rows)
{
    public override bool IsExact => true;

    public override double Precision => 1e-12;

    public override void Diagonal(Span<double> diagonal)
    {
        for (int j = 0; j < diagonal.Length; j++)
            diagonal[j] = matrix.Entry(j, j);
    }

    public override Band? FindBand()
    {
        double[] diagonal = new double[Dimension];
        Diagonal(diagonal);
        return Band.Of(ReadBand, diagonal, workAnEntry: 1);
    }

    public override void Multiply(ReadOnlySpan<double> v, Span<double> result) => matrix.Multiply(v, result);

    public override void Multiply(ReadOnlySpan<double> v, ReadOnlySpan<int> wanted, Span<double> result) =>
        matrix.MultiplyTransposed(v, wanted, result);

    private void ReadBand(int j, Span<double> entries)
    {
        for (int k = 0; k < Math.Min(j, entries.Length); k++)
            entries[k] = matrix.Entry(j - 1 - k, j);
    }
}
