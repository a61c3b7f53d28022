using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>
/// A sparse matrix row by row, with the pattern of its Gram matrix and of that one's factor. Any intercept is a last column that meets all
/// others. It depends on no row's weight, so the folds of a cross-validation share it.
/// </summary>
internal sealed class GramPattern
{
    /// <summary>Forming the Gram matrix costs half a row's length in passes over the data, so it pays only for short rows.</summary>
    private const int LongestMeanRow = 40;

    /// <summary>A factor may take this many multiplications, and so many more for each stored entry of the data and pair of outputs.</summary>
    private const double SmallWork = 1e8,
        WorkAnEntry = 300;

    /// <summary>Nested categories fill in least with the rarest columns first. Crossed ones take more work an entry than this, and less in the order of minimum degree.</summary>
    private const double WorkWorthOrdering = 30;

    private readonly int[] _rowStarts;

    private GramPattern(SparseMatrix matrix, bool hasIntercept, int outputs)
    {
        _rowStarts = new int[matrix.Rows + 1];
        (RowPlaces, RowValues, PlaceOf) = (new int[matrix.Entries], new double[matrix.Entries], new int[matrix.Columns]);
        Order = [.. Enumerable.Range(0, matrix.Columns).OrderBy(j => matrix.RowsOf(j).Length)];
        CountRows(matrix);
        FillRows(matrix);
        Gram = FindPattern(matrix, hasIntercept);
        double mostWork = SmallWork + WorkAnEntry * matrix.Entries * outputs * outputs;
        var factor = SparseLdl.For(Gram, mostWork);
        if (factor?.Work >= WorkWorthOrdering * Gram.Rows.Length)
        {
            // The intercept stays last.
            int[] byRarity = Order;
            Order = [.. MinimumDegree.Order(Gram).Where(k => k < byRarity.Length).Select(k => byRarity[k])];
            FillRows(matrix);
            Gram = FindPattern(matrix, hasIntercept);
            factor = SparseLdl.For(Gram, mostWork);
        }

        if (factor is not null)
            Blocks = outputs == 1 ? new(Gram, factor, PlaceOf) : BlockPattern.For(Gram, PlaceOf, outputs, mostWork);
    }

    /// <summary>The column at each place.</summary>
    public int[] Order { get; }

    public int[] PlaceOf { get; }

    /// <summary>The entries row by row, each row in the order of its places.</summary>
    public int[] RowPlaces { get; }

    /// <inheritdoc cref="RowPlaces"/>
    public double[] RowValues { get; }

    public ReadOnlySpan<int> RowStarts => _rowStarts;

    /// <summary>It has no values.</summary>
    public SparseSymmetric Gram { get; }

    public BlockPattern? Blocks { get; }

    /// <summary>Null unless the matrix is sparse, with short rows and a cheap factor.</summary>
    public static GramPattern? For(Matrix matrix, bool hasIntercept, int outputs) =>
        matrix is SparseMatrix { IsSorted: true } sparse
        && sparse.Entries <= (long)LongestMeanRow * sparse.Rows
        && new GramPattern(sparse, hasIntercept, outputs) is { Blocks: not null } pattern
            ? pattern
            : null;

    [MethodImpl(Simd.Hot)]
    private void CountRows(SparseMatrix matrix)
    {
        for (int j = 0; j < matrix.Columns; j++)
        {
            foreach (int row in matrix.RowsOf(j))
                _rowStarts[row + 1]++;
        }

        for (int row = 0; row < matrix.Rows; row++)
            _rowStarts[row + 1] += _rowStarts[row];
    }

    [MethodImpl(Simd.Hot)]
    private void FillRows(SparseMatrix matrix)
    {
        int[] next = [.. _rowStarts];
        for (int k = 0; k < Order.Length; k++)
        {
            PlaceOf[Order[k]] = k;
            var rows = matrix.RowsOf(Order[k]);
            var values = matrix.ValuesOf(Order[k]);
            for (int e = 0; e < rows.Length; e++)
                (RowPlaces[next[rows[e]]], RowValues[next[rows[e]]++]) = (k, values[e]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private SparseSymmetric FindPattern(SparseMatrix matrix, bool hasIntercept)
    {
        List<int> found = [];
        int size = Order.Length + (hasIntercept ? 1 : 0);
        int[] starts = new int[size + 1],
            lastSeenIn = new int[size];
        for (int k = 0; k < size; k++)
        {
            bool meetsAll = k == Order.Length || matrix.RowsOf(Order[k]).Length == matrix.Rows;
            if (meetsAll)
            {
                found.AddRange(Enumerable.Range(0, k));
            }
            else
            {
                foreach (int row in matrix.RowsOf(Order[k]))
                {
                    for (int f = _rowStarts[row]; RowPlaces[f] < k; f++)
                    {
                        if (lastSeenIn[RowPlaces[f]] != k)
                            found.Add(RowPlaces[f]);
                        lastSeenIn[RowPlaces[f]] = k;
                    }
                }
            }

            CollectionsMarshal.AsSpan(found)[starts[k]..].Sort();
            found.Add(k);
            starts[k + 1] = found.Count;
        }

        return new(starts, [.. found], []) { IsSorted = true };
    }
}
