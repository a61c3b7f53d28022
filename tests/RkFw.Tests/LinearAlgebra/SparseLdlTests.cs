namespace RkFw.Tests;

public class SparseLdlTests
{
    [Fact]
    public void A_part_of_a_Gram_matrix_is_solved_and_each_dependent_column_has_a_null_vector() => ForAll(200, random =>
        {
            int n = random.Next(1, 70),
                rows = random.Next(1, 90);
            double density = 0.3 * random.NextDouble();
            double[][] columns = [.. Enumerable.Range(0, n).Select(_ => new double[rows])];
            foreach (double[] column in columns)
            {
                for (int i = 0; i < rows; i++)
                    column[i] = random.NextDouble() < density ? 1 : 0;
            }

            var matrix = Symmetric(n, k => Enumerable.Range(0, k + 1).Select(i => (i, Dot(columns[i], columns[k]))));
            var factor = SparseLdl.For(matrix, double.PositiveInfinity);
            for (int part = 0; part < 3; part++)
            {
                bool[] isChosen = [.. columns.Select(_ => random.Next(4) >= part)];
                int[] dependent = [.. factor.FactorSemidefinite(isChosen)];

                double[] planted = [.. random.Gaussians(n).Select((entry, k) => isChosen[k] && !dependent.Contains(k) ? entry : 0)],
                    solved = Product(matrix, planted);
                factor.Solve(solved);
                Assert.All(planted.Zip(solved), pair => Assert.Equal(pair.First, pair.Second, 1e-6));
                foreach (int k in dependent)
                {
                    var (places, entries, vector) = (new int[n], new double[n], new double[n]);
                    for (int e = factor.NullVector(k, places, entries) - 1; e >= 0; e--)
                        vector[places[e]] = entries[e];
                    Assert.Equal(1, vector[k]);
                    Assert.InRange(Product(matrix, vector).Max(Math.Abs), 0, 1e-7);
                }
            }
        });

    [Fact]
    public void A_long_quasi_definite_matrix_with_far_entries_is_solved() => ForAll(5, random =>
        {
            int n = random.Next(9000, 14000);
            double[] shifts = [.. Enumerable.Range(0, n).Select(k => k % 2 == 0 ? 1.0 : -1)];
            var matrix = Symmetric(n, k => k % 2 == 0 ? [(k, 0)] : [(2 * random.Next((k + 1) / 2), random.Gaussian()), (k, 0)]);
            var factor = SparseLdl.For(matrix, double.PositiveInfinity);
            double[] planted = random.Gaussians(n),
                solved = [.. Product(matrix, planted).Select((entry, k) => entry + shifts[k] * planted[k])];

            Assert.Equal(0, factor.Factor([], shifts));
            factor.Solve(solved);

            Assert.InRange(planted.Zip(solved, (a, b) => Math.Abs(a - b)).Max(), 0, 1e-11);
        });

    private static SparseSymmetric Symmetric(int n, Func<int, IEnumerable<(int Row, double Value)>> columnOf)
    {
        List<(int Row, double Value)> entries = [];
        int[] starts = new int[n + 1];
        for (int k = 0; k < n; k++)
        {
            entries.AddRange(columnOf(k).Where(entry => entry.Value != 0 || entry.Row == k));
            starts[k + 1] = entries.Count;
        }

        return new(starts, [.. entries.Select(entry => entry.Row)], [.. entries.Select(entry => entry.Value)]);
    }

    private static double[] Product(SparseSymmetric matrix, double[] x)
    {
        double[] product = new double[x.Length];
        for (int k = 0; k < x.Length; k++)
        {
            for (int e = matrix.Starts[k]; e < matrix.Starts[k + 1]; e++)
            {
                product[matrix.Rows[e]] += matrix.Values[e] * x[k];
                product[k] += matrix.Rows[e] == k ? 0 : matrix.Values[e] * x[matrix.Rows[e]];
            }
        }

        return product;
    }
}
