using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Which entries of a matrix a vector holds.</summary>
internal abstract class Pattern(int rows, int columns)
{
    public int Rows => rows;

    public int Columns => columns;

    public abstract int Count { get; }

    /// <summary>result ← result + Mv, or Mᵀv, where M holds the values at the pattern's entries.</summary>
    public abstract void AddProduct(ReadOnlySpan<double> values, ReadOnlySpan<double> v, Span<double> result, bool transposed);

    /// <summary>Adds the pattern's entries of scale × left rightᵀ to the values.</summary>
    public abstract void AddOuterProduct(Span<double> values, double scale, double[] left, double[] right);

    /// <summary>leftᵀ M right.</summary>
    public double Form(ReadOnlySpan<double> values, double[] left, double[] right)
    {
        using var product = new Scratch(rows);
        product.Span.Clear();
        AddProduct(values, right, product.Span, transposed: false);
        return Vectors.Dot(left, product.Span);
    }

    /// <summary>All entries, row after row.</summary>
    public sealed class Whole(int rows, int columns) : Pattern(rows, columns)
    {
        public override int Count => Require.Cells(Rows, Columns);

        public override void AddProduct(ReadOnlySpan<double> values, ReadOnlySpan<double> v, Span<double> result, bool transposed)
        {
            var panel = new Panel(values, Rows, Columns, Columns);
            if (transposed)
            {
                panel.AddCombination(v, result);
                return;
            }

            using var product = new Scratch(Rows);
            panel.Dots(v, product.Span);
            Vectors.AddScaled(result, 1, product.Span);
        }

        public override void AddOuterProduct(Span<double> values, double scale, double[] left, double[] right)
        {
            for (int i = 0; i < Rows; i++)
                Vectors.AddScaled(values[(i * Columns)..], scale * left[i], right);
        }
    }

    /// <summary>A list of entries, in any order.</summary>
    public sealed class Observed(int rows, int columns, int[] rowIndices, int[] columnIndices) : Pattern(rows, columns)
    {
        public override int Count => rowIndices.Length;

        [MethodImpl(Simd.Hot)]
        public override void AddProduct(ReadOnlySpan<double> values, ReadOnlySpan<double> v, Span<double> result, bool transposed)
        {
            // Entries are often sorted, and four far-apart streams keep each sum from waiting on the one before.
            var (to, from) = transposed ? (columnIndices, rowIndices) : (rowIndices, columnIndices);
            int quarter = to.Length / 4;
            for (int a = 0, b = quarter, c = 2 * quarter, d = 3 * quarter; a < quarter; a++, b++, c++, d++)
            {
                result[to[a]] += values[a] * v[from[a]];
                result[to[b]] += values[b] * v[from[b]];
                result[to[c]] += values[c] * v[from[c]];
                result[to[d]] += values[d] * v[from[d]];
            }

            for (int e = 4 * quarter; e < to.Length; e++)
                result[to[e]] += values[e] * v[from[e]];
        }

        [MethodImpl(Simd.Hot)]
        public override void AddOuterProduct(Span<double> values, double scale, double[] left, double[] right)
        {
            int[] i = rowIndices,
                j = columnIndices;
            for (int e = 0; e < i.Length; e++)
                values[e] += scale * left[i[e]] * right[j[e]];
        }
    }
}

/// <summary>An objective whose x holds only some entries of a matrix.</summary>
internal interface IPatterned
{
    Pattern Pattern { get; }
}
