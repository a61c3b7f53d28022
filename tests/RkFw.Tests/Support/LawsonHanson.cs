namespace RkFw.Tests;

/// <summary>Non-negative least squares by the active-set method of Lawson and Hanson's book, with a fresh Gram-Schmidt factor at each step.</summary>
public static class LawsonHanson
{
    /// <summary>The least of ½‖Ax − y‖² over x ≥ 0.</summary>
    public static double Value(double[][] columns, double[] y)
    {
        double[] x = new double[columns.Length];
        double[] Residual() => [.. y.Select((target, i) => target - columns.Select((column, j) => column[i] * x[j]).Sum())];
        List<int> passive = [];
        for (int round = 0; round < 5 * columns.Length; round++)
        {
            double[] residual = Residual();
            double Pull(int j) => Dot(columns[j], residual) / Math.Sqrt(Dot(columns[j], columns[j]));
            int[] waiting = [.. Enumerable.Range(0, x.Length).Except(passive).Where(j => Pull(j) > 1e-14 * Math.Sqrt(Dot(y, y)))];
            if (waiting.Length == 0 || passive.Count == y.Length)
                break;

            passive.Add(waiting.MaxBy(Pull));
            for (double share = 0; share < 1; passive.RemoveAll(j => x[j] <= 0))
            {
                double[] z = LeastSquares([.. passive.Select(j => columns[j])], y),
                    shares = [.. passive.Select((j, k) => z[k] < 0 ? x[j] / (x[j] - z[k]) : 2)];
                share = Math.Min(1, shares.DefaultIfEmpty(1).Min());
                foreach (var (k, j) in passive.Index())
                    x[j] = shares[k] == share ? 0 : x[j] + share * (z[k] - x[j]);
            }
        }

        return Dot(Residual(), Residual()) / 2;
    }

    private static double[] LeastSquares(double[][] columns, double[] y)
    {
        double[][] q = [.. columns.Append(y).Select(column => column.ToArray())],
            r = [.. columns.Select(_ => new double[columns.Length + 1])];
        for (int k = 0; k < columns.Length; k++)
        {
            r[k][k] = Math.Sqrt(Dot(q[k], q[k]));
            q[k] = Array.ConvertAll(q[k], entry => entry / r[k][k]);
            for (int j = k + 1; j < q.Length; j++)
            {
                r[k][j] = Dot(q[k], q[j]);
                q[j] = [.. q[j].Zip(q[k], (entry, unit) => entry - r[k][j] * unit)];
            }
        }

        double[] z = new double[columns.Length];
        for (int k = z.Length - 1; k >= 0; k--)
            z[k] = (r[k][^1] - Dot(r[k], z)) / r[k][k];
        return z;
    }
}
