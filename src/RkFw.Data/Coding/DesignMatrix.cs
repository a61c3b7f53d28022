using System.Numerics;

namespace RkFw.Data;

/// <summary>Makes the matrix of a table's stored cells: gaps filled, and one indicator for each level of a category.</summary>
internal static class DesignMatrix
{
    /// <summary>Below this share of stored entries a sparse matrix is the smaller and the faster.</summary>
    private const double Sparse = 1.0 / 6;

    /// <param name="cells">The stored cells, column after column. They are used as they are where no column changes its place.</param>
    /// <param name="rows">How many rows they have.</param>
    /// <param name="columns">For each of the matrix's columns, the stored column and the level.</param>
    /// <param name="vocabularies">Each stored column's words.</param>
    public static Matrix Build<T>(T[] cells, int rows, IReadOnlyList<(int Stored, string? Level)> columns, Vocabulary[] vocabularies)
        where T : IFloatingPointIeee754<T>
    {
        if (columns.Count == vocabularies.Length && columns.All(column => column.Level is null))
            return Dense(cells, rows, columns.Count);

        long entries = (long)rows * columns.DistinctBy(column => column.Stored).Count(),
            size = (long)rows * columns.Count;
        if (entries >= Sparse * size && size <= Limits.Numbers)
        {
            var dense = new T[size];
            ForEachEntry(cells, rows, columns, vocabularies, (row, column, value) => dense[column * rows + row] = value);
            return Dense(dense, rows, columns.Count);
        }

        int[] starts = new int[columns.Count + 1];
        ForEachEntry(cells, rows, columns, vocabularies, (_, column, _) => starts[column + 1]++);
        for (int j = 0; j < columns.Count; j++)
            starts[j + 1] += starts[j];
        double[] values = new double[starts[^1]];
        int[] rowIndices = new int[values.Length],
            next = [.. starts];
        ForEachEntry(cells, rows, columns, vocabularies, (row, column, value) =>
        {
            rowIndices[next[column]] = row;
            values[next[column]++] = double.CreateTruncating(value);
        });
        return SparseMatrix.FromCompressedColumns(values, rowIndices, starts, rows, columns.Count);
    }

    public static Matrix Dense(Array values, int rows, int columns) =>
        values is float[] floats
            ? SingleMatrix.FromColumnMajor(floats, rows, columns)
            : DenseMatrix.FromColumnMajor((double[])values, rows, columns);

    private static void ForEachEntry<T>(
        T[] cells,
        int rows,
        IReadOnlyList<(int Stored, string? Level)> columns,
        Vocabulary[] vocabularies,
        Action<int, int, T> visit
    )
        where T : IFloatingPointIeee754<T>
    {
        foreach (var group in columns.Index().GroupBy(column => column.Item.Stored))
        {
            var line = new Line(cells, group.Key * rows);
            var (first, (_, firstLevel)) = group.First();
            var places = firstLevel is null ? null : group.ToDictionary(column => column.Item.Level!, column => column.Index);

            // A column that is stored whole needs no indices looked up, which is worth a few stored zeros.
            bool isWhole = places is null && cells.AsSpan(line.Start, rows).Count(T.Zero) < rows / 2;
            for (int row = 0; row < rows; row++)
            {
                if (isWhole || (places is null && line[row] != 0))
                    visit(row, first, cells[line.Start + row]);
                else if (places is not null && places.TryGetValue(vocabularies[group.Key].LevelOf(line[row]), out int column))
                    visit(row, column, T.One);
            }
        }
    }
}
