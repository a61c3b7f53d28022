using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// The pattern of a Hessian with a block for each entry of a Gram matrix, and of its factor. The variables of one column stand together,
/// one for each output of the loss.
/// </summary>
/// <param name="Hessian">It has no values.</param>
/// <param name="Factor">Only a template for others.</param>
/// <param name="PlaceOf">Each entry of x's row and column.</param>
internal sealed record BlockPattern(SparseSymmetric Hessian, SparseLdl Factor, int[] PlaceOf)
{
    /// <summary>Every fold keeps its own Hessian and factor, at up to 20 bytes an entry.</summary>
    private const double MostEntries = 4e6;

    /// <summary>Null if the blocks would take too much memory, or their factor more multiplications than given.</summary>
    public static BlockPattern? For(SparseSymmetric gram, int[] placeOfColumn, int outputs, double mostWork)
    {
        if ((double)gram.Rows.Length * outputs * outputs > MostEntries)
            return null;

        var hessian = Expand(gram, outputs);
        int[] placeOf = [.. Enumerable.Range(0, outputs).SelectMany(output => placeOfColumn.Select(k => k * outputs + output))];
        return SparseLdl.For(hessian, mostWork) is { } factor ? new(hessian, factor, placeOf) : null;
    }

    [MethodImpl(Simd.Hot)]
    private static SparseSymmetric Expand(SparseSymmetric gram, int outputs)
    {
        int[] starts = new int[gram.Size * outputs + 1],
            rows = new int[gram.Rows.Length * outputs * outputs - gram.Size * outputs * (outputs - 1) / 2];
        int count = 0;
        for (int column = 0; column < starts.Length - 1; column++)
        {
            int k = column / outputs;
            foreach (int i in gram.Rows.AsSpan(gram.Starts[k]..gram.Starts[k + 1]))
            {
                for (int row = i * outputs; row < (i + 1) * outputs && row <= column; row++)
                    rows[count++] = row;
            }

            starts[column + 1] = count;
        }

        return new(starts, rows, []) { IsSorted = true };
    }
}
