using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Columns of a sparse matrix.</summary>
internal sealed unsafe class SparseColumns(SparseMatrix matrix) : ColumnList(matrix.Rows)
{
    /// <summary>Listing the entries row by row costs about as much as this many products.</summary>
    private const int TransposingCost = 12;

    private readonly SparseMatrix _matrix = matrix;

    public override long Entries
    {
        [MethodImpl(Sweep.Hot)]
        get
        {
            long entries = 0;
            foreach (var image in Images.AsSpan())
                entries += _matrix.RowsOf(image.Column).Length;
            return entries;
        }
    }

    public override void AddCombination(ReadOnlySpan<double> weights, Span<double> scores)
    {
        // Always two halves, however many threads there are, so that the sums round the same way.
        long entries = Entries;
        using var spare = new Scratch(Rows);
        fixed (
            double* read = weights,
                first = scores,
                second = spare.Span
        )
        {
            var job = new CombineJob(this, new(read, weights.Length), new(first, Rows), new(second, Rows), Middle(entries));
            Workers.For(2, job, share: Workers.Chunks(entries, 2) > 1);
        }

        Vectors.AddScaled(scores, 1, spare.Span);
    }

    public override void AddDots(ReadOnlySpan<double> r, Span<double> result)
    {
        int chunks = Workers.Chunks(Entries, Count) > 1 ? Math.Min(Count, 16) : 1;
        fixed (
            double* read = r,
                written = result
        )
        {
            Workers.For(chunks, new DotsJob(this, new(read, r.Length), new(written, result.Length), chunks));
        }
    }

    [MethodImpl(Sweep.Hot)]
    public override void AddSquares(ReadOnlySpan<double> d, Span<double> result)
    {
        using var scratch = new Scratch(Rows);
        var column = scratch.Span;
        column.Clear();
        foreach (var image in Images.AsSpan())
        {
            // Through a dense column, so that repeated entries are added before they are squared.
            _matrix.AddColumn(image.Column, 1, column);
            double squares = 0;
            foreach (int row in _matrix.RowsOf(image.Column))
            {
                squares += d[row] * column[row] * column[row];
                column[row] = 0;
            }

            result[image.Index] += image.Factor * image.Factor * squares;
        }
    }

    /// <summary>Many new rows are made from the rows of B, which costs the squares of their lengths and not a product each.</summary>
    [MethodImpl(Sweep.Hot)]
    public override void AddGram(ColumnList left, ReadOnlySpan<double> d, SymmetricMatrix gram, int first)
    {
        var fresh = left.From(first);
        if (left is not SparseColumns || fresh.Count <= TransposingCost)
        {
            base.AddGram(left, d, gram, first);
            return;
        }

        using var byRow = new SparseRows(_matrix, Images, checked((int)Entries));
        int chunks = Math.Min(fresh.Count, 32);
        fixed (double* weights = d)
            Workers.For(chunks, new GramJob(_matrix, fresh, byRow, new(weights, d.Length), gram, chunks), share: Entries > 10_000);
    }

    protected override void Read(Image image, Span<double> result)
    {
        result.Clear();
        _matrix.AddColumn(image.Column, 1, result);
    }

    [MethodImpl(Sweep.Hot)]
    private int Middle(long entries)
    {
        int middle = 0;
        for (long before = 0; 2 * before < entries; middle++)
            before += _matrix.RowsOf(Images[middle].Column).Length;
        return middle;
    }

    private readonly struct CombineJob(SparseColumns list, Pinned weights, Pinned first, Pinned second, int middle) : IJob
    {
        [MethodImpl(Sweep.Hot)]
        public void Run(int chunk)
        {
            if (chunk == 1)
                second.Span.Clear();
            foreach (var image in chunk == 0 ? list.Images.AsSpan(0, middle) : list.Images.AsSpan(middle))
            {
                double factor = weights.Span[image.Index] * image.Factor;
                if (factor != 0)
                    list._matrix.AddColumn(image.Column, factor, chunk == 0 ? first.Span : second.Span);
            }
        }
    }

    private readonly struct DotsJob(SparseColumns list, Pinned r, Pinned result, int chunks) : IJob
    {
        [MethodImpl(Sweep.Hot)]
        public void Run(int chunk)
        {
            var (start, count) = Workers.Share(list.Count, chunk, chunks, 1);
            foreach (var image in list.Images.AsSpan(start, count))
                result.Span[image.Index] += image.Factor * list._matrix.Dot(image.Column, r.Span);
        }
    }

    private readonly struct GramJob(
        SparseMatrix matrix,
        ArraySegment<Image> left,
        SparseRows right,
        Pinned d,
        SymmetricMatrix gram,
        int chunks
    ) : IJob
    {
        [MethodImpl(Sweep.Hot)]
        public void Run(int chunk)
        {
            var (start, count) = Workers.Share(left.Count, chunk, chunks, 1);
            foreach (var image in left.AsSpan(start, count))
            {
                var sums = gram.Row(image.Index);
                var rows = matrix.RowsOf(image.Column);
                var values = matrix.ValuesOf(image.Column);
                for (int e = 0; e < rows.Length; e++)
                {
                    if (d.Span[rows[e]] != 0)
                        right.AddTo(sums, rows[e], d.Span[rows[e]] * values[e] * image.Factor);
                }
            }
        }
    }
}
