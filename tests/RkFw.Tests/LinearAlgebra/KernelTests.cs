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

    [Theory]
    [InlineData(3, 5, false)]
    [InlineData(3, 5, true)]
    [InlineData(601, 67, false)]
    [InlineData(2601, 67, true)]
    [InlineData(2600, 16, true)]
    public void A_rounded_copy_multiplies_as_the_weighted_matrix_does_to_single_precision(int rows, int columns, bool isRough)
    {
        var random = new Random(rows);
        double[] values = random.Gaussians(rows * columns),
            factors = random.Gaussians(rows),
            v = random.Gaussians(columns),
            product = new double[columns];
        using var threads = Workers.Allow(null);
        using var copy = new RoundedRows(
            [.. Enumerable.Range(0, columns).Select(j => new ScaledColumn(j, 2, new(values, j * rows), Centre: 1))],
            factors
        );
        copy.GramProduct(v, product, isRough);

        var b = CreateMatrix.Diagonal(factors) * (2 * (CreateMatrix.Dense(rows, columns, values) - 1));
        var expected = b.TransposeThisAndMultiply(b * CreateVector.Dense(v));
        AssertClose(expected, product, 1e-6 * expected.InfinityNorm());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e200)]
    [InlineData(1e-200)]
    public void A_rounded_product_has_no_error_along_a_flat_direction_at_any_scale(double scale)
    {
        // The third column is the sum of the others, in floats too, so (1, 1, −1) is orthogonal to every product.
        const int Rows = 999;
        var random = new Random(1);
        double[] first = [.. Enumerable.Range(0, Rows).Select(_ => (double)random.Next(-99, 100))],
            second = [.. first.Select(_ => (double)random.Next(-99, 100))],
            third = [.. first.Zip(second, (a, b) => a + b)],
            product = new double[3];
        using var copy = new RoundedRows(
            [new(0, 1, new(first, 0)), new(1, 1, new(second, 0)), new(2, 1, new(third, 0))],
            Vectors.Filled(Rows, 1)
        );
        copy.GramProduct([0.3 * scale, 0.7 * scale, 0.1 * scale], product, isRough: false);

        double expected = first.Zip(second, (a, b) => a * (0.4 * a + 0.8 * b)).Sum();
        Assert.Equal(expected, product[0] / scale, 1e-6 * expected);
        Assert.Equal(0, (product[0] + product[1] - product[2]) / scale, 1e-13 * expected);
    }

    [Fact]
    public void One_pass_gives_the_products_with_several_vectors() => ForAll(60, random =>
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
