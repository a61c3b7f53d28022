using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// The Hessian's entries between some atoms and the free terms, times the inverse of the terms' own Cholesky factor. Their outer products
/// are what the terms absorb of the atoms' Hessian, and they tell how the best terms move with the atoms' weights.
/// </summary>
internal sealed class Couplings(int terms)
{
    private readonly double[][] _products = [.. Enumerable.Repeat(Array.Empty<double>(), terms)];
    private int _atoms;

    /// <summary>Each atom's entry for one term.</summary>
    public Span<double> With(int term) => _products[term].AsSpan(0, _atoms);

    public void Append()
    {
        _atoms++;
        for (int t = 0; t < terms; t++)
            Vectors.Reserve(ref _products[t], _atoms)[^1] = 0;
    }

    /// <summary>Keeps the atoms at these rising indices.</summary>
    [MethodImpl(Simd.Hot)]
    public void Retain(ReadOnlySpan<int> kept)
    {
        _atoms = kept.Length;
        foreach (double[] term in _products)
        {
            for (int j = 0; j < kept.Length; j++)
                term[j] = term[kept[j]];
        }
    }

    public void Scale(double factor)
    {
        for (int t = 0; t < terms; t++)
            TensorPrimitives.Multiply(With(t), factor, With(t));
    }

    /// <summary>Turns the plain entries of the atoms from one on into couplings, and takes from their rows what the terms absorb.</summary>
    [MethodImpl(Simd.Hot)]
    public void Absorb(RowCurvature curvature, SymmetricMatrix hessian, int first)
    {
        using var scratch = new Scratch(terms);
        var own = scratch.Span;
        for (int i = first; i < hessian.Size && terms > 0; i++)
        {
            for (int t = 0; t < terms; t++)
                own[t] = _products[t][i];
            curvature.Whiten(own);

            // Where the two nearly cancel, the diagonal gets the rounding back, so that the matrix stays positive.
            var row = hessian.Row(i);
            double rounding = 1e-14 * row[i];
            for (int t = 0; t < terms; t++)
                _products[t][i] = own[t];
            Subtract(own, row);
            row[i] = Math.Max(0, row[i]) + rounding;
        }
    }

    /// <summary>Takes from a row each term's couplings times a factor, four terms at a time.</summary>
    [MethodImpl(Simd.Hot)]
    public void Subtract(ReadOnlySpan<double> factors, Span<double> row)
    {
        int t = 0;
        InlineArray4<Line> lines = default;
        InlineArray4<double> negated = default;
        for (; t + 4 <= terms && !Simd.IsUniform; t += 4)
        {
            for (int i = 0; i < 4; i++)
                (lines[i], negated[i]) = (new(_products[t + i], 0), -factors[t + i]);
            LineKernels.AddFour<double>(lines, negated, 0, row);
        }

        for (; t < terms; t++)
            Vectors.AddScaled(row, -factors[t], With(t)[..row.Length]);
    }
}
