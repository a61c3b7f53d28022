using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The Hessian of a model with one score a row, on a table's coded columns.</summary>
internal sealed class SparseScoreGram(LinearModel model) : SparseGram(model)
{
    /// <summary>It is summed a band of rows at a time. A band's entries stay in the cache, unless so few would not repay a visit to every column.</summary>
    private const int EntriesABand = 1 << 16,
        EntriesAnElement = 8;

    private readonly double[] _sums = new double[model.Dimension];

    public override Span<double> ColumnSums => HasIntercept ? Hessian.Values.AsSpan(^Size) : [];

    protected override void Fill(ReadOnlySpan<double> curvatures, int[] ends)
    {
        // The columns that are stored whole come last, and are summed as vectors.
        int firstWhole = 1 + Array.FindLastIndex(Pattern.Order, j => Matrix.RowsOf(j).Length < Matrix.Rows),
            bands = (int)Math.Min(Matrix.Rows, 1 + Matrix.Entries / Math.Max(EntriesABand, (long)EntriesAnElement * Hessian.Rows.Length));
        int[] cursors = new int[firstWhole];
        Array.Clear(Hessian.Values);
        for (int band = 0; band < bands; band++)
        {
            var (start, length) = Workers.Share(Matrix.Rows, band, bands, 1);
            using var scratch = new Scratch((Scales.Length - firstWhole) * length);
            AddWholeColumns(firstWhole, start, curvatures.Slice(start, length), scratch.Span);
            for (int k = 0; k < firstWhole; k++)
            {
                int first = cursors[k];
                cursors[k] = AddColumn(k, first, start + length, curvatures, ends);
                AddProducts(k, first..cursors[k], firstWhole, scratch.Span, start, length);
            }
        }

        for (int k = 0; k < Scales.Length; k++)
        {
            for (int e = Hessian.Starts[k]; e < Hessian.Starts[k + 1]; e++)
                Hessian.Values[e] *= Scales[k] * Scales[Hessian.Rows[e]];
            Hessian.Diagonal(k) += Model.Ridge;
            if (HasIntercept)
                ColumnSums[k] *= Scales[k];
        }

        if (HasIntercept)
            ColumnSums[^1] = Vectors.Sum(curvatures);
    }

    /// <summary>Adds their products with one another, and leaves each one's band times the curvatures.</summary>
    private void AddWholeColumns(int firstWhole, int start, ReadOnlySpan<double> curvatures, Span<double> weighted)
    {
        int length = curvatures.Length;
        using var centred = new Scratch(length);
        for (int k = Scales.Length - 1; k >= firstWhole; k--)
        {
            var own = weighted.Slice((k - firstWhole) * length, length);
            TensorPrimitives.Subtract(Matrix.ValuesOf(Pattern.Order[k]).Slice(start, length), Centres[k], centred.Span);
            Vectors.Multiply(centred.Span, curvatures, own);
            for (int later = k; later < Scales.Length; later++)
            {
                Hessian.Values[Hessian.Starts[later] + k] += Vectors.Dot(
                    centred.Span,
                    weighted.Slice((later - firstWhole) * length, length)
                );
            }
            if (HasIntercept)
                ColumnSums[k] += Vectors.Sum(own);
        }
    }

    /// <summary>Adds a column's products with the whole ones.</summary>
    [MethodImpl(Simd.Hot)]
    private void AddProducts(int k, Range entries, int firstWhole, ReadOnlySpan<double> weighted, int start, int length)
    {
        ReadOnlySpan<int> rows = Matrix.RowsOf(Pattern.Order[k])[entries];
        ReadOnlySpan<double> values = Matrix.ValuesOf(Pattern.Order[k])[entries];
        double centre = Centres[k];
        for (int later = firstWhole; later < Scales.Length; later++)
        {
            var other = weighted.Slice((later - firstWhole) * length, length);
            double sum = 0;
            for (int e = 0; e < rows.Length; e++)
                sum += (values[e] - centre) * other[rows[e] - start];
            Hessian.Values[Hessian.Starts[later] + k] += sum;
        }
    }

    /// <summary>Each row of the column's band adds its entries up to the column's own, where its end now stands. Returns where the next band begins.</summary>
    [MethodImpl(Simd.Hot)]
    private int AddColumn(int k, int entry, int endRow, ReadOnlySpan<double> curvatures, int[] ends)
    {
        ReadOnlySpan<int> rows = Matrix.RowsOf(Pattern.Order[k]),
            rowStarts = Pattern.RowStarts,
            places = Pattern.RowPlaces;
        ReadOnlySpan<double> values = Matrix.ValuesOf(Pattern.Order[k]),
            centres = Centres,
            entries = Pattern.RowValues;
        Span<double> sums = _sums;
        double total = 0,
            squares = 0;
        for (; entry < rows.Length && rows[entry] < endRow; entry++)
        {
            int row = rows[entry],
                own = ends[row]++;
            double value = values[entry] - centres[k],
                weight = curvatures[row] * value;
            for (int f = rowStarts[row]; f < own; f++)
                sums[places[f]] += weight * (entries[f] - centres[places[f]]);
            total += weight;
            squares += weight * value;
        }

        sums[k] = squares;
        for (int e = Hessian.Starts[k]; e < Hessian.Starts[k + 1]; e++)
            (Hessian.Values[e], sums[Hessian.Rows[e]]) = (Hessian.Values[e] + sums[Hessian.Rows[e]], 0);
        if (HasIntercept)
            ColumnSums[k] += total;
        return entry;
    }
}
