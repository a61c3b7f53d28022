using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Jacobi rotations: cubic, simple and accurate, for the rare times that a whole spectrum is needed.</summary>
internal static class Jacobi
{
    private const int Sweeps = 60;

    /// <summary>The sum of the singular values of a row-major matrix.</summary>
    public static double NuclearNorm(ReadOnlySpan<double> matrix, int rows, int columns)
    {
        double[] scaled = new double[matrix.Length];
        double scale = Vectors.Rescale(matrix, scaled);
        double[][] vectors =
            rows <= columns
                ? [.. scaled.Chunk(columns)]
                : [.. Enumerable.Range(0, columns).Select(j => Enumerable.Range(0, rows).Select(i => scaled[i * columns + j]).ToArray())];
        Orthogonalise(vectors);
        return scale * vectors.Sum(vector => Math.Sqrt(Vectors.Dot(vector, vector)));
    }

    /// <summary>The eigenvalues of a symmetric matrix, largest first, each with its unit vector. The rows are overwritten.</summary>
    public static (double Value, double[] Vector)[] Eigen(double[][] rows)
    {
        int size = rows.Length;
        double[][] vectors = [.. rows.Select(_ => new double[size])];
        for (int i = 0; i < size; i++)
            vectors[i][i] = 1;

        double negligible = 1e-17 * Math.Sqrt(rows.Sum(row => Vectors.Dot(row, row)));
        bool rotated = true;
        for (int sweep = 0; rotated && sweep < Sweeps; sweep++)
        {
            rotated = false;
            for (int i = 0; i < size; i++)
            {
                for (int j = i + 1; j < size; j++)
                {
                    if (Math.Abs(rows[i][j]) <= negligible)
                        continue;
                    ZeroEntry(rows, vectors, i, j);
                    rotated = true;
                }
            }
        }

        return [.. vectors.Select((vector, i) => (Value: rows[i][i], vector)).OrderByDescending(pair => pair.Value)];
    }

    /// <summary>The smaller of the two rotations that make entry (i, j) zero.</summary>
    [MethodImpl(Simd.Hot)]
    private static void ZeroEntry(double[][] rows, double[][] vectors, int i, int j)
    {
        double half = (rows[i][i] - rows[j][j]) / 2,
            entry = rows[i][j];
        double tan = entry / (half + Math.CopySign(Math.Sqrt(half * half + entry * entry), half)),
            cos = 1 / Math.Sqrt(1 + tan * tan);
        double first = rows[i][i] + tan * entry,
            second = rows[j][j] - tan * entry;
        Rotate(rows[i], rows[j], cos, tan * cos);
        Rotate(vectors[i], vectors[j], cos, tan * cos);
        (rows[i][i], rows[j][j], rows[i][j], rows[j][i]) = (first, second, 0, 0);
        for (int k = 0; k < rows.Length; k++)
            (rows[k][i], rows[k][j]) = (rows[i][k], rows[j][k]);
    }

    /// <summary>Rotates pairs of vectors until all are orthogonal. Their lengths are then the singular values.</summary>
    private static void Orthogonalise(double[][] vectors)
    {
        double negligible = 1e-30 * vectors.Sum(vector => Vectors.Dot(vector, vector));
        bool rotated = true;
        for (int sweep = 0; rotated && sweep < Sweeps; sweep++)
        {
            rotated = false;
            for (int i = 0; i < vectors.Length; i++)
            {
                for (int j = i + 1; j < vectors.Length; j++)
                {
                    double a = Vectors.Dot(vectors[i], vectors[i]),
                        b = Vectors.Dot(vectors[j], vectors[j]),
                        overlap = Vectors.Dot(vectors[i], vectors[j]);
                    if (Math.Min(a, b) <= negligible || Math.Abs(overlap) <= 1e-14 * Math.Sqrt(a) * Math.Sqrt(b))
                        continue;

                    var (sin, cos) = Math.SinCos(0.5 * Math.Atan2(2 * overlap, a - b));
                    Rotate(vectors[i], vectors[j], cos, sin);
                    rotated = true;
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Rotate(double[] x, double[] y, double cos, double sin)
    {
        for (int i = 0; i < x.Length; i++)
            (x[i], y[i]) = (cos * x[i] + sin * y[i], cos * y[i] - sin * x[i]);
    }
}
