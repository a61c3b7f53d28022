using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Which entries of a matrix are observed.</summary>
internal sealed class Pattern(int rows, int columns, int[] rowIndices, int[] columnIndices)
{
    public int Rows => rows;

    public int Columns => columns;

    public int Count => rowIndices.Length;

    /// <summary>result ← result + Mv, or Mᵀv, where M holds the values at the observed entries.</summary>
    [MethodImpl(Sweep.Hot)]
    public void AddProduct(ReadOnlySpan<double> values, ReadOnlySpan<double> v, Span<double> result, bool transposed)
    {
        var (to, from) = transposed ? (columnIndices, rowIndices) : (rowIndices, columnIndices);
        for (int e = 0; e < to.Length; e++)
            result[to[e]] += values[e] * v[from[e]];
    }

    /// <summary>leftᵀ M right.</summary>
    [MethodImpl(Sweep.Hot)]
    public double Form(ReadOnlySpan<double> values, double[] left, double[] right)
    {
        int[] i = rowIndices,
            j = columnIndices;
        double sum = 0;
        for (int e = 0; e < i.Length; e++)
            sum += values[e] * left[i[e]] * right[j[e]];
        return sum;
    }

    /// <summary>Adds the observed entries of scale × left rightᵀ to the values.</summary>
    [MethodImpl(Sweep.Hot)]
    public void AddOuterProduct(Span<double> values, double scale, double[] left, double[] right)
    {
        int[] i = rowIndices,
            j = columnIndices;
        for (int e = 0; e < i.Length; e++)
            values[e] += scale * left[i[e]] * right[j[e]];
    }
}
