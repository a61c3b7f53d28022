using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// The quadratic constant + ⟨L, T⟩ + scale × ⟨ATBᵀ, T⟩ in a matrix T, which Gromov-Wasserstein and graph matching both minimise. Its
/// gradient is L + scale × (ATBᵀ + AᵀTB), and costs one or two outer products for each row of T that is not 0.
/// </summary>
internal sealed class CouplingForm(SquareMatrix a, SquareMatrix b, double scale, double[] linear, double constant)
    : IObjective,
        IQuadraticForm
{
    public int Dimension => linear.Length;

    public ReadOnlySpan<double> Linear => linear;

    public double Constant => constant;

    /// <summary>If either matrix is symmetric the two terms could still differ, so only both together save one.</summary>
    private int Terms => a.IsSymmetric && b.IsSymmetric ? 1 : 2;

    private double ScaleOfATerm => 2 * scale / Terms;

    public unsafe double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Require.Point(x, gradient, Dimension);
        using var threads = Workers.Allow(null);
        linear.CopyTo(gradient);
        fixed (double* first = x)
        {
            var plan = new Pinned(first, x.Length);
            AddRows([.. Enumerable.Range(0, a.Size)], gradient, (row, lines, sum) =>
                lines.AddCombination(plan.Span.Slice(row * b.Size, b.Size), sum)
            );
        }

        return ValueGiven(x, gradient);
    }

    /// <summary>The same at x = uvᵀ, whose gradient has rank two at most.</summary>
    public double EvaluateProduct(ReadOnlySpan<double> x, double[] u, double[] v, Span<double> gradient)
    {
        linear.CopyTo(gradient);
        double[] left = new double[a.Size],
            right = new double[b.Size];
        for (int term = 0; term < Terms; term++)
        {
            a.Lines(term == 1).Dots(u, left);
            b.Lines(term == 1).Dots(v, right);
            for (int i = 0; i < left.Length; i++)
                Vectors.AddScaled(gradient[(i * right.Length)..], ScaleOfATerm * left[i], right);
        }

        return ValueGiven(x, gradient);
    }

    public void AddProduct(Atom atom, double weight, Span<double> gradient)
    {
        // Each row's entries are chained from its last one.
        int[] last = new int[a.Size],
            before = new int[atom.Values.Length];
        List<int> rows = [];
        for (int e = 0; e < before.Length; e++)
        {
            int row = atom.IndexAt(e) / b.Size;
            if (last[row] == 0)
                rows.Add(row);
            (before[e], last[row]) = (last[row], e + 1);
        }

        AddRows(rows, gradient, (row, lines, sum) =>
        {
            for (int e = last[row] - 1; e >= 0; e = before[e] - 1)
                Vectors.AddScaled(sum, weight * atom.Values[e], lines[atom.IndexAt(e) - row * b.Size]);
        });
    }

    /// <summary>Follows a permutation in which rows r and s exchange their columns p and q, which is a change of rank one.</summary>
    public void AddExchange(int r, int s, int p, int q, Span<double> gradient)
    {
        using var right = new Scratch(b.Size);
        for (int term = 0; term < Terms; term++)
        {
            Panel first = a.Lines(term == 1),
                second = b.Lines(term == 1);
            TensorPrimitives.Subtract(second[q], second[p], right.Span);
            for (int i = 0; i < a.Size; i++)
            {
                if (first[r][i] != first[s][i])
                    Vectors.AddScaled(gradient[(i * b.Size)..], ScaleOfATerm * (first[r][i] - first[s][i]), right.Span);
            }
        }
    }

    private double ValueGiven(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient) =>
        constant + 0.5 * (Vectors.Dot(x, gradient) + Vectors.Dot(x, linear));

    /// <param name="rows">The rows of T that count.</param>
    /// <param name="gradient">Where to add.</param>
    /// <param name="combine">Adds up B's lines by the entries of a row of T.</param>
    private void AddRows(List<int> rows, Span<double> gradient, Action<int, Panel, Span<double>> combine)
    {
        int total = Terms * rows.Count;
        using var products = new OuterProducts(a.Size, b.Size, total);
        for (int first = 0; first < total; first += products.Capacity)
        {
            int count = Math.Min(products.Capacity, total - first),
                chunks = Workers.Chunks(8L * count * (a.Size + b.Size), count / 8);
            Workers.For(chunks, chunk =>
            {
                using var alone = Workers.Allow(1);
                using var sum = new Scratch(b.Size);
                var (start, length) = Workers.Share(count, chunk, chunks, 8);
                for (int index = start; index < start + length; index++)
                {
                    var (place, term) = Math.DivRem(first + index, Terms);
                    sum.Span.Clear();
                    combine(rows[place], b.Lines(term == 1), sum.Span);
                    TensorPrimitives.Multiply(sum.Span, ScaleOfATerm, sum.Span);
                    products.Set(index, a.Lines(term == 1)[rows[place]], sum.Span);
                }
            });
            products.AddTo(gradient, count);
        }
    }
}
