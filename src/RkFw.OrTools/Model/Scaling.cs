using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Finds units for the variables and the rows. They are powers of two, so that scaling rounds nothing.</summary>
internal static class Scaling
{
    private const int Passes = 6;

    /// <summary>
    /// Units for the variables in which the rows' entries are near 1. Alternating geometric means, after Curtis and Reid, undo whatever
    /// units the user chose. An integer variable keeps the unit 1.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static double[] Units(Row[] rows, Column[] columns)
    {
        double[][] logs = Array.ConvertAll(rows, row => Array.ConvertAll(row.Values, value => (double)Math.ILogB(value)));
        double[] ofRows = new double[rows.Length],
            ofColumns = new double[columns.Length],
            sums = new double[columns.Length],
            counts = new double[columns.Length];
        for (int pass = 0; pass < Passes; pass++)
        {
            Array.Clear(sums);
            Array.Clear(counts);
            for (int i = 0; i < rows.Length; i++)
            {
                int[] indices = rows[i].Indices;
                double sum = 0;
                for (int e = 0; e < indices.Length; e++)
                    sum += logs[i][e] + ofColumns[indices[e]];
                ofRows[i] = sum / Math.Max(1, indices.Length);
                for (int e = 0; e < indices.Length; e++)
                {
                    sums[indices[e]] += ofRows[i] - logs[i][e];
                    counts[indices[e]]++;
                }
            }

            for (int j = 0; j < columns.Length; j++)
                ofColumns[j] = columns[j].IsInteger ? 0 : sums[j] / Math.Max(1, counts[j]);
        }

        return Array.ConvertAll(ofColumns, log => Math.ScaleB(1, (int)Math.Round(log)));
    }

    public static double PowerOfTwo(double size) => size > 0 ? Math.ScaleB(1, Math.ILogB(size)) : 1;

    /// <summary>The unit in which a row's largest entry is near 1, when its variables have these units.</summary>
    [MethodImpl(Simd.Hot)]
    public static double UnitOf(Row row, double[] units)
    {
        double largest = 0;
        for (int e = 0; e < row.Indices.Length; e++)
            largest = Math.Max(largest, Math.Abs(row.Values[e]) * units[row.Indices[e]]);
        return PowerOfTwo(largest);
    }
}
