using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The images of one-hot atoms under a sparse matrix: its own columns, each with a factor. Nothing is copied.</summary>
/// <remarks>They are not centred. That only shifts the scores, which the intercept takes back.</remarks>
internal sealed class SparseImages(Features features, SparseMatrix matrix) : IImages
{
    private readonly List<(int Column, double Factor)> _images = [];
    private readonly double[] _spare = new double[matrix.Rows];
    private (int Image, double Value)[] _byRow = [];
    private int[] _rowStarts = [],
        _rowEnds = [];
    private long _entries;

    public int Count => _images.Count;

    public double PassTime => _entries / 2.0 + 10 * Count;

    public double GramTime => _entries * (24 + (double)_entries / _spare.Length);

    public void Append(Atom atom)
    {
        _images.Add(atom.IsZero ? (0, 0) : (atom.Axis, atom.Values[0] * features.Scale(atom.Axis)));
        _entries += Rows(Count - 1).Length;
    }

    public void Retain(ReadOnlySpan<int> kept)
    {
        _entries = 0;
        for (int i = 0; i < kept.Length; i++)
        {
            _images[i] = _images[kept[i]];
            _entries += Rows(i).Length;
        }

        _images.RemoveRange(kept.Length, Count - kept.Length);
    }

    public void Combine(ReadOnlySpan<double> weights, Span<double> scores)
    {
        // Always two halves, however many threads there are, so that the sums round the same way.
        int middle = 0;
        for (long entries = 0; 2 * entries < _entries; middle++)
            entries += Rows(middle).Length;
        var job = new CombineJob(this, weights, scores, middle);
        Workers.For(2, ref job, share: Workers.Chunks(_entries, 2) > 1);
        TensorPrimitives.Add<double>(scores, _spare, scores);
    }

    public void Dots(ReadOnlySpan<double> r, Span<double> result)
    {
        var job = new DotsJob(this, r, result[..Count], Workers.Chunks(_entries, Count));
        Workers.For(job.Chunks, ref job);
    }

    [MethodImpl(Sweep.Hot)]
    public void Squares(ReadOnlySpan<double> d, Span<double> result)
    {
        double total = TensorPrimitives.Sum(d);
        Array.Clear(_spare);
        for (int j = 0; j < Count; j++)
        {
            // Through a dense column, so that repeated entries are added before they are squared.
            var (column, factor) = _images[j];
            double squares = 0,
                sum = 0;
            if (factor != 0)
                matrix.AddColumn(column, 1, _spare);
            foreach (int row in Rows(j))
            {
                double weighted = d[row] * _spare[row];
                (squares, sum, _spare[row]) = (squares + weighted * _spare[row], sum + weighted, 0);
            }

            result[j] =
                factor
                * factor
                * (features.Mean(column) == 0 || total == 0 ? squares : Math.Max(squares - sum * sum / total, 1e-12 * squares));
        }
    }

    /// <summary>Adds one outer product a row of B, which costs the squares of the rows' lengths and not a pass a column.</summary>
    [MethodImpl(Sweep.Hot)]
    public void AddGram(ReadOnlySpan<double> d, SymmetricMatrix gram, int first)
    {
        Transpose();
        for (int row = 0; row < d.Length; row++)
        {
            var entries = _byRow.AsSpan(_rowStarts[row].._rowEnds[row]);
            for (int a = entries.Length - 1; a >= 0 && entries[a].Image >= first; a--)
            {
                var sums = gram.Row(entries[a].Image);
                double weighted = d[row] * entries[a].Value;
                foreach (var (image, value) in entries[..(a + 1)])
                    sums[image] += weighted * value;
            }
        }
    }

    public void Dispose() { }

    private ReadOnlySpan<int> Rows(int image) => _images[image].Factor == 0 ? [] : matrix.RowsOf(_images[image].Column);

    /// <summary>Lists B row by row, each in the order of the images, with repeated entries added.</summary>
    [MethodImpl(Sweep.Hot)]
    private void Transpose()
    {
        Span<int> starts = Vectors.Reserve(ref _rowStarts, matrix.Rows + 1),
            ends = Vectors.Reserve(ref _rowEnds, matrix.Rows);
        var entries = Vectors.Reserve(ref _byRow, checked((int)_entries));
        starts.Clear();
        for (int j = 0; j < Count; j++)
        {
            foreach (int row in Rows(j))
                starts[row + 1]++;
        }

        for (int row = 0; row < ends.Length; row++)
            starts[row + 1] += ends[row] = starts[row];

        for (int j = 0; j < Count; j++)
        {
            var rows = Rows(j);
            var values = matrix.ValuesOf(_images[j].Column);
            for (int e = 0; e < rows.Length; e++)
            {
                ref int end = ref ends[rows[e]];
                if (end == starts[rows[e]] || entries[end - 1].Image != j)
                    entries[end++] = (j, 0);
                entries[end - 1].Value += _images[j].Factor * values[e];
            }
        }
    }

    [MethodImpl(Sweep.Hot)]
    private void Combine(ReadOnlySpan<double> weights, int start, int end, Span<double> scores)
    {
        scores.Clear();
        for (int j = start; j < end; j++)
        {
            if (weights[j] * _images[j].Factor is var factor and not 0)
                matrix.AddColumn(_images[j].Column, factor, scores);
        }
    }

    [MethodImpl(Sweep.Hot)]
    private void Dots(ReadOnlySpan<double> r, int start, Span<double> result)
    {
        for (int j = 0; j < result.Length; j++)
        {
            var (column, factor) = _images[start + j];
            result[j] = factor == 0 ? 0 : factor * matrix.Dot(column, r);
        }
    }

    private readonly ref struct CombineJob(SparseImages images, ReadOnlySpan<double> weights, Span<double> scores, int middle) : IJob
    {
        private readonly ReadOnlySpan<double> _weights = weights;
        private readonly Span<double> _scores = scores;

        public void Run(int chunk) =>
            images.Combine(_weights, chunk == 0 ? 0 : middle, chunk == 0 ? middle : images.Count, chunk == 0 ? _scores : images._spare);
    }

    private readonly ref struct DotsJob(SparseImages images, ReadOnlySpan<double> r, Span<double> result, int chunks) : IJob
    {
        private readonly ReadOnlySpan<double> _r = r;
        private readonly Span<double> _result = result;

        public int Chunks => chunks;

        public void Run(int chunk)
        {
            var (start, count) = Workers.Share(_result.Length, chunk, chunks, 1);
            images.Dots(_r, start, _result.Slice(start, count));
        }
    }
}
