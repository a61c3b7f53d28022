using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Images copied side by side, centred, scaled and aligned, whatever the layout of the matrix and the kind of atom.</summary>
internal sealed class PackedImages(Features features) : IImages
{
    /// <summary>Four stretches of this length stay in the first-level cache while the other columns stream past.</summary>
    private const int Block = 1024;

    private readonly Slab _columns = new();
    private readonly int _rows = features.Matrix.Rows,
        _stride = Sweep.Padded(features.Matrix.Rows);

    public int Count { get; private set; }

    public double PassTime => (double)Count * _rows / 12;

    public double GramTime => (double)Count * Count * (_rows + 100) / 100;

    private Panel Panel => new(_columns.Span, Count, _rows, _stride);

    [MethodImpl(Sweep.Hot)]
    public void Append(Atom atom)
    {
        var image = _columns.Reserve(checked((Count + 1) * _stride), Count * _stride).Slice(Count++ * _stride, _stride);
        image.Clear();
        features.AddImage(atom, 1, image[.._rows]);
    }

    [MethodImpl(Sweep.Hot)]
    public void Retain(ReadOnlySpan<int> kept)
    {
        for (int i = 0; i < kept.Length; i++)
        {
            if (kept[i] != i)
                Panel[kept[i]].CopyTo(_columns.Span[(i * _stride)..]);
        }

        Count = kept.Length;
    }

    public void Combine(ReadOnlySpan<double> weights, Span<double> scores)
    {
        scores.Clear();
        Panel.AddCombination(weights, scores);
    }

    public void Dots(ReadOnlySpan<double> r, Span<double> result) => Panel.Dots(r, result);

    [MethodImpl(Sweep.Hot)]
    public void Squares(ReadOnlySpan<double> d, Span<double> result)
    {
        using var weighted = new Scratch(_rows);
        for (int j = 0; j < Count; j++)
        {
            Vectors.Multiply(Panel[j], d, weighted.Span);
            result[j] = Vectors.Dot(weighted.Span, Panel[j]);
        }
    }

    public void AddGram(ReadOnlySpan<double> d, SymmetricMatrix gram, int first)
    {
        var job = new GramJob(new(_columns.Span, Count, _stride, _stride), d, gram, first);
        Workers.For((Count - first + 3) / 4, ref job, share: GramTime > 100_000);
    }

    public void Dispose() => _columns.Dispose();

    /// <summary>A chunk is four rows of the Gram matrix. The columns include their padding of zeros.</summary>
    private readonly ref struct GramJob(Panel columns, ReadOnlySpan<double> d, SymmetricMatrix gram, int first) : IJob
    {
        private readonly Panel _columns = columns;
        private readonly ReadOnlySpan<double> _d = d;

        [MethodImpl(Sweep.Hot)]
        [SkipLocalsInit]
        public void Run(int chunk)
        {
            int top = first + 4 * chunk,
                height = Math.Min(4, _columns.Count - top);
            var scratch = Sweep.Aligned(stackalloc double[4 * (Block + 8) + 7]);
            for (int start = 0; start < _d.Length; start += Block)
            {
                var right = _columns.Stretch(start, Math.Min(Block, _columns.Length - start)).Take(0, top + height);
                int real = Math.Min(Block, _d.Length - start);
                for (int i = 0; i < height; i++)
                {
                    var weighted = scratch.Slice(i * (Block + 8), right.Length);
                    Vectors.Multiply(right[top + i][..real], _d.Slice(start, real), weighted);
                    weighted[real..].Clear();
                }

                var left = new Panel(scratch, height, right.Length, Block + 8);
                for (int j = 0; j < right.Count; j += 4)
                {
                    var sums = GramKernels.SixteenDots(left, 0, right, j);
                    for (int i = 0; i < height; i++)
                    {
                        var row = gram.Row(top + i);
                        for (int l = 0; l < 4 && j + l < row.Length; l++)
                            row[j + l] += sums[4 * i + l];
                    }
                }
            }
        }
    }
}
