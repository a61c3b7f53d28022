using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>A Hessian that is at hand as a symmetric matrix.</summary>
internal sealed class MatrixCurvature(Matrix matrix) : Curvature(matrix.Rows)
{
    /// <summary>Gathering entries one by one is about this many times slower than streaming them, which the threads share.</summary>
    private const int GatheringCost = 16;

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
        return Band.Of(new Entries(matrix), diagonal, workAnEntry: 1);
    }

    public override void Multiply(ReadOnlySpan<double> v, Span<double> result) => matrix.Multiply(v, result);

    public override void Multiply(ReadOnlySpan<double> v, ReadOnlySpan<int> wanted, Span<double> result) =>
        matrix.MultiplyTransposed(v, wanted, result);

    public override int WritingCost(int size) => matrix is DenseMatrix ? GatheringCost * size / Dimension : size;

    [MethodImpl(Simd.Hot)]
    public override void Write(ReadOnlySpan<int> chosen, Span<double> block)
    {
        if (matrix is not DenseMatrix dense)
        {
            base.Write(chosen, block);
            return;
        }

        for (int i = 0; i < chosen.Length; i++)
        {
            var line = dense.Panel[chosen[i]];
            var row = block.Slice(i * chosen.Length, chosen.Length);
            for (int j = 0; j < row.Length; j++)
                row[j] = line[chosen[j]];
        }
    }

    private readonly struct Entries(Matrix matrix) : Band.IEntries
    {
        public void Read(int j, Span<double> entries)
        {
            for (int k = 0; k < Math.Min(j, entries.Length); k++)
                entries[k] = matrix.Entry(j - 1 - k, j);
        }
    }
}
