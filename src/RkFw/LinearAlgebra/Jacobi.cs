namespace RkFw;

/// <summary>One-sided Jacobi rotations: cubic, simple and accurate, for the rare times that a whole spectrum is needed.</summary>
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

    private static void Rotate(double[] x, double[] y, double cos, double sin)
    {
        for (int i = 0; i < x.Length; i++)
            (x[i], y[i]) = (cos * x[i] + sin * y[i], cos * y[i] - sin * x[i]);
    }
}
