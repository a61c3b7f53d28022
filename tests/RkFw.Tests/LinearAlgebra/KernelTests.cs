using MathNet.Numerics.LinearAlgebra;

namespace RkFw.Tests;

/// <summary>CI runs these again with AVX-512 off, and with all hardware intrinsics off.</summary>
public class KernelTests
{
    [Fact]
    public void The_runtime_obeys_the_switches_that_narrow_the_vectors()
    {
        bool Off(string feature) => Environment.GetEnvironmentVariable($"DOTNET_Enable{feature}") == "0";
        Assert.False(Off("AVX512") && System.Runtime.Intrinsics.Vector512.IsHardwareAccelerated);
        Assert.False(Off("HWIntrinsic") && System.Numerics.Vector.IsHardwareAccelerated);
    }

    [Fact]
    public void Products_match_plain_loops_at_every_raggedness() => ForAll(150, random =>
        {
            int limit = random.Next(15) == 0 ? 700 : 40,
                m = random.Next(1, limit),
                n = random.Next(1, limit);
            double[] values = [.. random.Gaussians(m * n).Select(entry => entry > -0.5 ? (double)(float)entry : 0)],
                r = random.Gaussians(m),
                product = new double[n];
            double[] x = [.. random.Gaussians(n).Select(entry => entry > 0 ? entry : 0)];
            var reference = CreateMatrix.Dense(m, n, values);
            using var threads = Workers.Allow(null);
            for (int layout = 0; layout < 5; layout++)
            {
                var matrix = Layout(layout, values, m);
                matrix.MultiplyTransposed(r, product);
                AssertClose(CreateVector.Dense(r) * reference, product, 1e-11);
                AssertClose(reference * CreateVector.Dense(x), matrix.Multiply(x), 1e-11);
            }

            double[] twice = new double[m];
            new Panel(values, n, m, m).GramProduct(r, twice);
            AssertClose(reference * (CreateVector.Dense(r) * reference), twice, 1e-9);
        });

    [Fact]
    public void Argmax_and_argmin_take_the_lowest_index_among_equals() => ForAll(500, random =>
        {
            int spread = random.Next(1, 30);
            double[] x = [.. Enumerable.Range(0, random.Next(1, 90)).Select(_ => (double)random.Next(-spread, spread + 1))];
            Assert.Equal(Array.FindIndex(x, entry => Math.Abs(entry) == x.Max(Math.Abs)), Vectors.IndexOfMaxMagnitude(x));
            Assert.Equal(Array.IndexOf(x, x.Min()), Vectors.IndexOfMin(x));
            Assert.Equal(Dot(x, x.Reverse()), Vectors.Dot(x, [.. x.Reverse()]));
            Assert.Equal(
                x.Sum(entry => (entry - 1) * -entry),
                Vectors.DotOfDifferences(x, [.. x.Select(_ => 1.0)], new double[x.Length], x)
            );
        });

    [Fact]
    public void The_logistic_kernel_is_good_to_the_last_digits() => ForAll(200, random =>
        {
            double[] margins = [.. random.Gaussians(19).Select(entry => entry * Math.Pow(10, random.Next(-3, 3)))],
                ones = [.. margins.Select(_ => 1.0)];
            double[] slopes = new double[19],
                curvatures = new double[19];
            for (int i = 0; i < 19; i++)
            {
                double e = Math.Exp(-Math.Abs(margins[i])),
                    sum = 1 + e;
                double expected = (sum == 1 ? e : Math.Log(sum) * e / (sum - 1)) + Math.Max(0, -margins[i]);
                double value = new LogisticLoss(ones)
                    .Evaluate(margins, 0, [.. ones.Select((_, j) => j == i ? 1.0 : 0)], slopes, curvatures)
                    .Value;
                AssertClose([1, 1, 1], [value / expected, -slopes[i] * (1 + Math.Exp(margins[i])), curvatures[i] * sum * sum / e], 2e-15);
            }
        });

    [Fact]
    public void An_updated_factorisation_solves_like_a_fresh_one() => ForAll(40, random =>
        {
            var b = CreateMatrix.Dense(80, 60, random.Gaussians(80 * 60));
            var gram = b.TransposeThisAndMultiply(b);
            using var factor = new Cholesky();
            List<int> members = [];
            int next = 0;
            while (next < 50)
            {
                int size = members.Count + random.Next(2, 11);
                factor.Reserve(size);
                while (members.Count < size)
                {
                    members.Add(next++);
                    members.Select(j => gram[members[^1], j]).ToArray().CopyTo(factor.Input(members.Count - 1));
                }

                factor.Extend(size);
                int leaving = random.Next(size);
                factor.Remove(leaving);
                members.RemoveAt(leaving);

                double[] x = random.Gaussians(members.Count),
                    solved = [.. members.Select(i => Dot(members.Select(j => gram[i, j]), x))];
                factor.SolveLower(solved);
                factor.SolveUpper(solved);
                AssertClose(x, solved, 1e-10);
            }
        });

    [Fact]
    public void Repeated_sparse_entries_add_up_in_the_Hessian()
    {
        var columns = new SparseColumns(SparseMatrix.FromCompressedColumns([1, 5, 2], [2, 0, 2], [0, 3], 3, 1));
        using var gram = new SymmetricMatrix();
        double[] diagonal = new double[20];
        for (int j = 0; j < 20; j++)
            columns.Append(new(j, 1, default));
        gram.Resize(20);
        columns.AddGram(columns, [1, 1, 1], gram, 0);
        columns.AddSquares([1, 1, 1], diagonal);
        Assert.Equal((34, 34, 34), (gram[0, 0], gram[19, 3], diagonal[0]));
    }

    [Theory]
    [InlineData(13, 11, 0)]
    [InlineData(2100, 11, 0)]
    [InlineData(700, 131, 0)]
    [InlineData(50, 11, 1)]
    [InlineData(50, 31, 2)]
    [InlineData(600, 31, 3)]
    public void A_weighted_Gram_matrix_grows_by_rows(int rows, int columns, int layout)
    {
        var random = new Random(rows);
        double[] values =
            [.. random.Gaussians(rows * columns).Select(entry => layout == 2 && random.Next(9) > 0 ? 0 : (double)(float)entry)],
            d = [.. random.Gaussians(rows).Select(Math.Abs)],
            diagonal = new double[columns];
        var model = new LeastSquares(Layout(layout, values, rows), d);
        var curvature = new RowCurvature(model);
        curvature.Update(d);
        using var threads = Workers.Allow(null);
        using var images = new AtomImages(model);
        using var gram = new SymmetricMatrix();
        foreach (int size in new[] { 5, columns })
        {
            int known = gram.Size;
            for (int j = known; j < size; j++)
            {
                var atom = new Atom(columns);
                atom.Add(j, 1);
                images.Append(atom);
            }

            gram.Resize(size);
            images.AddHessian(curvature, gram, known);
        }

        var b = CreateMatrix.Dense(rows, columns, values);
        var expected = b.Transpose() * CreateMatrix.Diagonal(d) * b;
        images.Diagonal(curvature, diagonal);
        AssertClose(expected.ToRowMajorArray(), Enumerable.Range(0, columns * columns).Select(e => gram[e / columns, e % columns]), 1e-10);
        AssertClose(expected.Diagonal(), diagonal, 1e-10);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void New_rows_of_a_Hessian_allow_for_the_intercept_after_atoms_have_left_and_grown(int layout)
    {
        const int Rows = 40;
        var random = new Random(1);
        double[] values = [.. random.Gaussians(Rows * 6).Select(entry => entry + 2)];
        var model = new LeastSquares(Layout(layout, values, Rows), random.Gaussians(Rows), new() { Intercept = true });
        var curvature = new RowCurvature(model);
        curvature.Update(model.Rows.Weights);
        using var images = new AtomImages(model);
        using var gram = new SymmetricMatrix();
        Append(0, 1, 2, 3);
        images.Retain([1, 3]);
        gram.Retain([1, 3]);
        images.Scale(3);
        Append(4, 5);

        double[] Centred(int j) =>
            [.. values[(j * Rows)..((j + 1) * Rows)].Select(entry => entry - values.Skip(j * Rows).Take(Rows).Average())];
        double[] last = Centred(5);
        AssertClose(
            [3 * Dot(Centred(1), last), 3 * Dot(Centred(3), last), Dot(Centred(4), last), Dot(last, last)],
            gram.Row(3).ToArray(),
            1e-10
        );

        void Append(params int[] axes)
        {
            foreach (int j in axes)
            {
                var atom = new Atom(6);
                atom.Add(j, 1);
                images.Append(atom);
            }

            int known = gram.Size;
            gram.Resize(images.Count);
            images.AddHessian(curvature, gram, known);
        }
    }

    [Fact]
    public void A_rounded_copy_multiplies_as_the_weighted_matrix_does_at_any_scale() => ForAll(60, random =>
        {
            int rows = random.Next(4) == 0 ? random.Next(4000, 9000) : random.Next(1, 300),
                columns = random.Next(1, 70);
            double Scale(int digits) => Math.Pow(10, random.Next(2) * random.Next(-digits, digits));
            double rowScale = Scale(40),
                vectorScale = Scale(100);
            double[] scales = [.. Enumerable.Range(0, columns).Select(_ => random.Next(9) == 0 ? 0 : Scale(60))],
                factors = [.. random.Gaussians(rows).Select(factor => factor * rowScale)];
            var a = CreateMatrix.Dense(rows, columns, (_, j) => scales[j] * Math.Exp(2 * random.Gaussian()));
            var matrix =
                random.Next(2) == 0
                    ? DenseMatrix.FromColumnMajor(a.ToColumnMajorArray(), rows, columns)
                    : DenseMatrix.FromRowMajor(a.ToRowMajorArray(), rows, columns);
            var b = CreateMatrix.Dense(rows, columns, (i, j) => factors[i] * 2 * (a[i, j] - scales[j]));
            var norms = b.ColumnNorms(2);

            using var threads = Workers.Allow(null);
            using var copy = new RoundedColumns(
                [.. scales.Select((scale, j) => new ScaledColumn(j, 2, matrix.Column(j).Value, Centre: scale))],
                factors
            );
            double[] v = [.. norms.Select(norm => norm == 0 || random.Next(3) == 0 ? 0 : vectorScale * random.Gaussian() / norm)],
                product = new double[columns];
            int[] wanted = [.. Enumerable.Range(0, columns).Where(j => j == 0 || random.Next(3) > 0)];
            copy.GramProduct(v, wanted, product);

            var expected = b.TransposeThisAndMultiply(b * CreateVector.Dense(v));
            double terms = v.Zip(norms, (entry, norm) => Math.Abs(entry) * norm).Sum();
            foreach (int j in wanted)
            {
                Assert.Equal(norms[j] * norms[j], copy.SquaredNorms[j], 1e-5 * norms[j] * norms[j]);
                Assert.Equal(expected[j], product[j], 3 * RoundedColumns.Precision * norms[j] * terms);
            }
        });

    [Fact]
    public void Several_vectors_are_multiplied_each_on_its_own() => ForAll(60, random =>
        {
            int rows = random.Next(1, 700),
                columns = random.Next(1, 90),
                count = random.Next(1, 10);
            double[] values = random.Gaussians(rows * columns),
                vectors = random.Gaussians(rows * count),
                products = new double[columns * count];
            using var threads = Workers.Allow(null);
            Layout(random.Next(3), values, rows).MultiplyEachTransposed(vectors, products);
            var expected = CreateMatrix.Dense(rows, columns, values).TransposeThisAndMultiply(CreateMatrix.Dense(rows, count, vectors));
            AssertClose(expected.ToColumnMajorArray(), products, 1e-11);
        });
}
