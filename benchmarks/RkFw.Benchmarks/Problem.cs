using System.Runtime.InteropServices;

namespace RkFw.Benchmarks;

/// <summary>A workload as peers/workloads.py wrote it.</summary>
internal sealed record Problem(Matrix Matrix, double[] Values, double[] Targets, int Loss)
{
    public static Problem Read(string path)
    {
        using var file = File.OpenRead(path);
        int[] header = Next<int>(4);
        int rows = header[0],
            columns = header[1],
            entries = header[2];
        double[] targets = Next<double>(rows),
            values = Next<double>(entries < 0 ? rows * columns : entries);
        Matrix matrix =
            entries < 0
                ? DenseMatrix.FromColumnMajor(values, rows, columns)
                : SparseMatrix.FromCompressedColumns(values, Next<int>(entries), Next<int>(columns + 1), rows, columns);
        return new(matrix, values, targets, header[3]);

        T[] Next<T>(int count)
            where T : struct
        {
            var items = new T[count];
            file.ReadExactly(MemoryMarshal.AsBytes(items.AsSpan()));
            return items;
        }
    }

    public static double[] Numbers(string path) => MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(path).AsSpan()).ToArray();

    public LinearModel Objective(ModelOptions? options = null) =>
        Loss switch
        {
            0 => new LeastSquares(Matrix, Targets, options),
            1 => new Logistic(Matrix, Targets, options),
            2 => new Poisson(Matrix, Targets, options),
            _ => new Multinomial(Matrix, Targets, options),
        };
}
