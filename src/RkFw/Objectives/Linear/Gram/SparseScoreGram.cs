using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The Hessian of a model with one score a row, on a table's coded columns.</summary>
internal sealed class SparseScoreGram(LinearModel model) : SparseGram(model)
{
    private readonly double[] _sums = new double[model.Dimension];

    public override Span<double> ColumnSums => HasIntercept ? Hessian.Values.AsSpan(^Size) : [];

    protected override void Fill(ReadOnlySpan<double> curvatures, int[] ends)
    {
        for (int k = 0; k < Scales.Length; k++)
            UpdateColumn(k, curvatures, ends);
        if (HasIntercept)
            ColumnSums[^1] = Vectors.Sum(curvatures);
    }

    /// <summary>Each row of the column adds its entries up to the column's own, where its end now stands.</summary>
    [MethodImpl(Simd.Hot)]
    private void UpdateColumn(int k, ReadOnlySpan<double> curvatures, int[] ends)
    {
        ReadOnlySpan<int> rows = Matrix.RowsOf(Pattern.Order[k]),
            rowStarts = Pattern.RowStarts;
        ReadOnlySpan<double> values = Matrix.ValuesOf(Pattern.Order[k]),
            centres = Centres;
        Span<double> sums = _sums;
        double total = 0;
        for (int e = 0; e < rows.Length; e++)
        {
            int first = rowStarts[rows[e]],
                count = ++ends[rows[e]] - first;
            if (curvatures[rows[e]] == 0)
                continue;
            double weight = curvatures[rows[e]] * ((values[e] - centres[k]) * Scales[k]);
            ReadOnlySpan<int> places = Pattern.RowPlaces.AsSpan(first, count);
            ReadOnlySpan<double> entries = Pattern.RowValues.AsSpan(first, count);
            for (int f = 0; f < places.Length; f++)
                sums[places[f]] += weight * (entries[f] - centres[places[f]]);
            total += weight;
        }

        for (int e = Hessian.Starts[k]; e < Hessian.Starts[k + 1]; e++)
            (Hessian.Values[e], sums[Hessian.Rows[e]]) = (sums[Hessian.Rows[e]] * Scales[Hessian.Rows[e]], 0);
        Hessian.Diagonal(k) += Model.Ridge;
        if (HasIntercept)
            ColumnSums[k] = total;
    }
}
