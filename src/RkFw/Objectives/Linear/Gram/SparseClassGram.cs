using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// The Hessian of a multinomial model on a table's coded columns. A row with weighted probabilities c adds diag(c) − ccᵀ/Σc to the block
/// of each pair of its entries, times their product. Such blocks are symmetric, so they are summed as packed triangles.
/// </summary>
internal sealed class SparseClassGram(LinearModel model) : SparseGram(model)
{
    private readonly int _classes = model.Features.Outputs;
    private readonly int _blockLength = model.Features.Outputs * (model.Features.Outputs + 1) / 2;

    /// <summary>The intercepts are then columns like any other.</summary>
    public override Span<double> ColumnSums => [];

    protected override void Fill(ReadOnlySpan<double> curvatures, int[] ends)
    {
        using Scratch byRow = new(curvatures.Length),
            sums = new(Pattern.Gram.Size * _blockLength),
            interceptSums = new(Pattern.Gram.Size * _blockLength);
        int rows = Matrix.Rows;
        for (int c = 0; c < _classes; c++)
        {
            for (int row = 0; row < rows; row++)
                byRow.Span[row * _classes + c] = curvatures[c * rows + row];
        }

        sums.Span.Clear();
        interceptSums.Span.Clear();
        for (int k = 0; k < Scales.Length; k++)
        {
            SumColumn(k, byRow.Span, ends, sums.Span, Block(interceptSums.Span, k));
            WriteColumn(k, sums.Span, Model.Ridge);
        }

        if (!HasIntercept)
            return;

        Span<double> block = Block(sums.Span, 0);
        for (int row = 0; row < rows; row++)
        {
            if (TryWriteBlock(byRow.Span.Slice(row * _classes, _classes), block))
                Vectors.AddScaled(Block(interceptSums.Span, Scales.Length), 1, block);
        }

        WriteColumn(Scales.Length, interceptSums.Span, ridge: 0);
    }

    /// <summary>False for a row of no weight. The diagonal is the sum of the rest, so that a probability near 1 costs it no digits.</summary>
    [MethodImpl(Simd.Hot)]
    private static bool TryWriteBlock(ReadOnlySpan<double> curvatures, Span<double> block)
    {
        double total = 0;
        foreach (double curvature in curvatures)
            total += curvature;
        if (total == 0)
            return false;

        double inverseTotal = 1 / total,
            before = 0,
            after = 0;
        for (int c = 0, at = 0; c < curvatures.Length; c++)
        {
            double share = curvatures[c] * inverseTotal;
            for (int other = 0; other < c; other++)
                block[at++] = -share * curvatures[other];
            block[at++] = before;
            before += curvatures[c];
        }

        for (int c = curvatures.Length - 1; c >= 0; c--)
        {
            ref double diagonal = ref block[c * (c + 3) / 2];
            diagonal = curvatures[c] * inverseTotal * (diagonal + after);
            after += curvatures[c];
        }

        return true;
    }

    private Span<double> Block(Span<double> blocks, int place) => blocks.Slice(place * _blockLength, _blockLength);

    [MethodImpl(Simd.Hot)]
    private void SumColumn(int k, ReadOnlySpan<double> byRow, int[] ends, Span<double> sums, Span<double> withIntercept)
    {
        using var block = new Scratch(_blockLength);
        ReadOnlySpan<int> rows = Matrix.RowsOf(Pattern.Order[k]);
        ReadOnlySpan<double> values = Matrix.ValuesOf(Pattern.Order[k]);
        for (int e = 0; e < rows.Length; e++)
        {
            int end = ++ends[rows[e]];
            if (!TryWriteBlock(byRow.Slice(rows[e] * _classes, _classes), block.Span))
                continue;

            double own = (values[e] - Centres[k]) * Scales[k];
            for (int f = Pattern.RowStarts[rows[e]]; f < end; f++)
            {
                int i = Pattern.RowPlaces[f];
                Vectors.AddScaled(Block(sums, i), own * ((Pattern.RowValues[f] - Centres[i]) * Scales[i]), block.Span);
            }

            Vectors.AddScaled(withIntercept, own, block.Span);
        }
    }

    /// <summary>Unpacks the blocks of a column of the Gram matrix into the Hessian, and clears them.</summary>
    [MethodImpl(Simd.Hot)]
    private void WriteColumn(int k, Span<double> sums, double ridge)
    {
        var places = Pattern.Gram.Rows.AsSpan(Pattern.Gram.Starts[k]..Pattern.Gram.Starts[k + 1]);
        for (int c = 0; c < _classes; c++)
        {
            int column = k * _classes + c,
                at = Hessian.Starts[column];
            foreach (int i in places)
            {
                var block = Block(sums, i);
                block.Slice(c * (c + 1) / 2, c + 1).CopyTo(Hessian.Values.AsSpan(at));
                at += c + 1;
                for (int other = c + 1; other < _classes && i < k; other++)
                    Hessian.Values[at++] = block[other * (other + 1) / 2 + c];
            }

            Hessian.Diagonal(column) += ridge;
        }

        foreach (int i in places)
            Block(sums, i).Clear();
    }
}
