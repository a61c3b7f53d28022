using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Contiguous columns of doubles or of floats.</summary>
internal sealed class DenseColumns<TEntry>(int rows) : ColumnList(rows)
{
    public override long Entries => (long)Count * Rows;

    public override void AddCombination(ReadOnlySpan<double> weights, Span<double> scores) =>
        Lines.AddCombination<TEntry, Listed>(new(Columns), weights, scores);

    public override void AddDots(ReadOnlySpan<double> r, Span<double> result, int first = 0) =>
        Lines.AddDots<TEntry, Listed>(new(From(first)), r, result);

    [MethodImpl(Simd.Hot)]
    public override void AddSquares(ReadOnlySpan<double> d, Span<double> result)
    {
        foreach (var column in Columns.AsSpan())
            result[column.Index] += column.Factor * column.Factor * LineKernels.Deviations(ref column.Line.At<TEntry>(0), 0, d).Squares;
    }

    public override void AddGram(ColumnList left, ReadOnlySpan<double> d, SymmetricMatrix gram, int first)
    {
        if (left is SparseColumns)
            base.AddGram(left, d, gram, first);
        else
            DenseGram.Add(left.From(first), Columns, d, rows: null, gram);
    }

    protected override void Read(ScaledColumn column, Span<double> result) => column.Line.Read(0, 0, result);

    private readonly struct Listed(ArraySegment<ScaledColumn> columns) : ILineSet
    {
        public int Count => columns.Count;

        public ScaledColumn this[int position] => columns[position];
    }
}
