using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Columns of a sparse matrix.</summary>
internal sealed unsafe class SparseColumns(SparseMatrix matrix) : ColumnList(matrix.Rows)
{
    /// <summary>Listing the entries row by row costs about as much as this many products.</summary>
    private const int TransposingCost = 12;

    /// <summary>They are listed a band of rows at a time: few enough to stay in the cache, and enough to repay finding each column's part.</summary>
    private const int EntriesABand = 1 << 15,
        EntriesAColumn = 100;

    private readonly SparseMatrix _matrix = matrix;

    public override long Entries => EntriesOf(Columns);

    public override void AddCombination(ReadOnlySpan<double> weights, Span<double> scores)
    {
        long entries = Entries;
        int bands = Workers.Chunks(entries, (int)Math.Min(Rows, entries / Math.Max(1, EntriesAColumn * Count)));
        bands = bands > 1 && _matrix.IsSorted ? bands : 1;
        fixed (
            double* read = weights,
                written = scores
        )
        {
            Workers.For(bands, new CombineJob(this, new(read, weights.Length), new(written, Rows), bands));
        }
    }

    public override void AddDots(ReadOnlySpan<double> r, Span<double> result, int first = 0)
    {
        var columns = From(first);
        int chunks = Workers.Chunks(EntriesOf(columns), columns.Count) > 1 ? Math.Min(columns.Count, 16) : 1;
        fixed (
            double* read = r,
                written = result
        )
        {
            Workers.For(chunks, new DotsJob(_matrix, columns, new(read, r.Length), new(written, result.Length), chunks));
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void AddSquares(ReadOnlySpan<double> d, Span<double> result)
    {
        using var scratch = new Scratch(Rows);
        scratch.Span.Clear();
        foreach (var listed in Columns.AsSpan())
        {
            double squares = _matrix.IsSorted ? Squares(listed.Column, d) : SquaresOfRepeated(listed.Column, d, scratch.Span);
            result[listed.Index] += listed.Factor * listed.Factor * squares;
        }
    }

    /// <summary>Many new rows are made from the rows of B, which costs the squares of their lengths and not a product each.</summary>
    [MethodImpl(Simd.Hot)]
    public override void AddGram(ColumnList left, ReadOnlySpan<double> d, SymmetricMatrix gram, int first)
    {
        var fresh = left.From(first);
        if (left is not SparseColumns || fresh.Count <= TransposingCost)
        {
            base.AddGram(left, d, gram, first);
            return;
        }

        long entries = Entries;
        int bands = _matrix.IsSorted ? (int)Math.Min(Rows, 1 + entries / Math.Max(EntriesABand, EntriesAColumn * Count)) : 1,
            chunks = Math.Min(fresh.Count, 32);
        fixed (double* weights = d)
        {
            for (int band = 0; band < bands; band++)
            {
                using var byRow = new SparseRows(_matrix, Columns, Band(band, bands));
                Workers.For(chunks, new GramJob(_matrix, fresh, byRow, new(weights, d.Length), gram, chunks), share: entries > 10_000);
            }
        }
    }

    protected override void Read(ScaledColumn listed, Span<double> result)
    {
        result.Clear();
        _matrix.AddColumn(listed.Column, 1, result);
    }

    [MethodImpl(Simd.Hot)]
    private double Squares(int column, ReadOnlySpan<double> d)
    {
        var rows = _matrix.RowsOf(column);
        var values = _matrix.ValuesOf(column);
        double squares = 0;
        for (int e = 0; e < rows.Length; e++)
            squares += d[rows[e]] * values[e] * values[e];
        return squares;
    }

    /// <summary>Repeated entries are added up in a column of zeros before they are squared. It is left as it was.</summary>
    [MethodImpl(Simd.Hot)]
    private double SquaresOfRepeated(int column, ReadOnlySpan<double> d, Span<double> zeros)
    {
        _matrix.AddColumn(column, 1, zeros);
        double squares = 0;
        foreach (int row in _matrix.RowsOf(column))
        {
            squares += d[row] * zeros[row] * zeros[row];
            zeros[row] = 0;
        }

        return squares;
    }

    [MethodImpl(Simd.Hot)]
    private long EntriesOf(ReadOnlySpan<ScaledColumn> columns)
    {
        long entries = 0;
        foreach (var listed in columns)
            entries += _matrix.RowsOf(listed.Column).Length;
        return entries;
    }

    /// <summary>Bands are cut at whole vectors, so that a row rounds the same way however many there are.</summary>
    private Range Band(int band, int bands)
    {
        var (start, length) = Workers.Share(Rows, band, bands, 8);
        return start..(start + length);
    }

    private readonly struct CombineJob(SparseColumns list, Pinned weights, Pinned scores, int bands) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            foreach (var listed in list.Columns.AsSpan())
            {
                double factor = weights.Span[listed.Index] * listed.Factor;
                if (factor != 0)
                    list._matrix.AddColumn(listed.Column, factor, list.Band(chunk, bands), scores.Span);
            }
        }
    }

    private readonly struct DotsJob(SparseMatrix matrix, ArraySegment<ScaledColumn> columns, Pinned r, Pinned result, int chunks) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var (start, count) = Workers.Share(columns.Count, chunk, chunks, 1);
            foreach (var listed in columns.AsSpan(start, count))
                result.Span[listed.Index] += listed.Factor * matrix.Dot(listed.Column, r.Span);
        }
    }

    private readonly struct GramJob(
        SparseMatrix matrix,
        ArraySegment<ScaledColumn> left,
        SparseRows right,
        Pinned d,
        SymmetricMatrix gram,
        int chunks
    ) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var (start, count) = Workers.Share(left.Count, chunk, chunks, 1);
            foreach (var listed in left.AsSpan(start, count))
            {
                var sums = gram.Row(listed.Index);
                var within = matrix.EntriesIn(listed.Column, right.Band);
                var rows = matrix.RowsOf(listed.Column)[within];
                var values = matrix.ValuesOf(listed.Column)[within];
                for (int e = 0; e < rows.Length; e++)
                {
                    if (d.Span[rows[e]] != 0)
                        right.AddTo(sums, rows[e], d.Span[rows[e]] * values[e] * listed.Factor);
                }
            }
        }
    }
}
