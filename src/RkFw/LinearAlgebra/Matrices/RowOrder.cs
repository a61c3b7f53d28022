using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Brings together the rows that share their rarest column, so that a pass over a tall table reads its vector in stretches and not at random.</summary>
internal static class RowOrder
{
    /// <summary>The matrix with its rows so grouped, and the former place of each.</summary>
    [MethodImpl(Simd.Hot)]
    public static (SparseMatrix Matrix, int[] Order) Group(SparseMatrix matrix)
    {
        int[] order = new int[matrix.Rows],
            places = new int[matrix.Rows];
        Array.Fill(places, -1);
        int placed = 0;
        foreach (int j in Enumerable.Range(0, matrix.Columns).OrderBy(j => matrix.RowsOf(j).Length))
            Place(matrix.RowsOf(j));
        Place([.. Enumerable.Range(0, matrix.Rows)]);

        int[] starts = new int[matrix.Columns + 1],
            rows = new int[matrix.Entries];
        double[] values = new double[matrix.Entries];
        for (int j = 0; j < matrix.Columns; j++)
            starts[j + 1] = starts[j] + matrix.RowsOf(j).Length;
        Workers.For(matrix.Columns, j =>
        {
            Span<int> moved = rows.AsSpan(starts[j]..starts[j + 1]);
            for (int e = 0; e < moved.Length; e++)
                moved[e] = places[matrix.RowsOf(j)[e]];
            matrix.ValuesOf(j).CopyTo(values.AsSpan(starts[j]));
            moved.Sort(values.AsSpan(starts[j], moved.Length));
        });
        return (SparseMatrix.FromCompressedColumns(values, rows, starts, matrix.Rows, matrix.Columns), order);

        void Place(ReadOnlySpan<int> some)
        {
            foreach (int row in some)
            {
                if (places[row] < 0)
                    (order[placed], places[row]) = (row, placed++);
            }
        }
    }
}
