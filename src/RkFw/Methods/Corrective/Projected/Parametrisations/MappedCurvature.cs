using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The curvature MᵀHM in variables z, where x moves by M times the move of z. M repeats no entry.</summary>
internal sealed class MappedCurvature(Curvature inner, SparseMatrix map) : Curvature(map.Columns)
{
    private readonly double[] _move = new double[map.Rows],
        _product = new double[map.Rows];

    public override bool IsExact => inner.IsExact;

    public override bool IsLearned => inner.IsLearned;

    /// <summary>The diagonal that H's own diagonal gives.</summary>
    [MethodImpl(Simd.Hot)]
    public override void Diagonal(Span<double> diagonal)
    {
        inner.Diagonal(_product);
        for (int j = 0; j < diagonal.Length; j++)
        {
            var rows = map.RowsOf(j);
            var values = map.ValuesOf(j);
            diagonal[j] = 0;
            for (int e = 0; e < rows.Length; e++)
                diagonal[j] += _product[rows[e]] * values[e] * values[e];
        }
    }

    public override void Multiply(ReadOnlySpan<double> v, Span<double> result)
    {
        Push(v);
        map.MultiplyTransposed(_product, result);
    }

    [MethodImpl(Simd.Hot)]
    public override void Multiply(ReadOnlySpan<double> v, ReadOnlySpan<int> wanted, Span<double> result)
    {
        Push(v);
        foreach (int j in wanted)
            result[j] = map.Dot(j, _product);
    }

    private void Push(ReadOnlySpan<double> v)
    {
        map.Multiply(v, _move);
        inner.Multiply(_move, _product);
    }
}
