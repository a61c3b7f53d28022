using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>
/// A copy of a matrix B in 16 bits an entry, as a stack of <see cref="RoundedTile"/>. A product with BᵀB reads each tile from memory once,
/// and so moves an eighth of the bytes that two passes over doubles do.
/// </summary>
internal sealed unsafe class RoundedColumns : IDisposable
{
    /// <summary>About how far a product is off, beside its size.</summary>
    public const double Precision = 3e-5;

    private readonly AlignedBuffer _words = new(),
        _scales = new();
    private readonly int[] _all,
        _used;

    /// <summary>What each column of the copy stands for a multiple of, so that any scale of the data is within the range of floats.</summary>
    private readonly double[] _units;
    private readonly float[] _v;
    private readonly int _tiles,
        _parts;

    /// <param name="columns">B's columns, each taken from its centre and multiplied by its factor.</param>
    /// <param name="rowFactors">What each row is multiplied by.</param>
    public RoundedColumns(ScaledColumn[] columns, double[] rowFactors)
    {
        _all = [.. Enumerable.Range(0, columns.Length)];
        (_used, _units, _v, SquaredNorms) = (new int[Columns], new double[Columns], new float[Columns], new double[Columns]);
        _tiles = (rowFactors.Length + RoundedTile.Height - 1) / RoundedTile.Height;
        _words.Reserve(checked(_tiles * Columns * RoundedTile.WordsAColumn * Vector<double>.Count));
        _scales.Reserve((_tiles * Columns + 1) / 2);

        // The parts depend on the size alone, so that the sums round the same way on any number of threads.
        _parts = Math.Min(_tiles, (long)rowFactors.Length * Columns < 4_000_000 ? 4 : 16);

        double largest = Vectors.LargestMagnitude(rowFactors);
        float[] padded = new float[_tiles * RoundedTile.Height];
        for (int i = 0; i < rowFactors.Length; i++)
            padded[i] = (float)(rowFactors[i] / largest);
        Workers.For(CopyJob.Chunks, new CopyJob(this, columns, padded, largest, rowFactors.Length));
    }

    /// <summary>Those of B's columns, to six digits.</summary>
    public double[] SquaredNorms { get; }

    private int Columns => _all.Length;

    private Span<Vector<int>> Words => MemoryMarshal.Cast<double, Vector<int>>(_words.Span);

    private Span<float> Scales => MemoryMarshal.Cast<double, float>(_scales.Span);

    /// <summary>The wanted entries of BᵀBv, or all if none is named. The others are 0.</summary>
    [MethodImpl(Simd.Hot)]
    public void GramProduct(ReadOnlySpan<double> v, ReadOnlySpan<int> wanted, Span<double> result)
    {
        Vectors.Multiply(v, _units, result);
        double size = Vectors.Rescale(result, result);
        int used = 0;
        for (int j = 0; j < v.Length; j++)
        {
            (_v[j], _used[used]) = ((float)result[j], j);
            used += result[j] != 0 ? 1 : 0;
        }

        using var sums = new Scratch(_parts * Columns);
        wanted = wanted.IsEmpty ? _all : wanted;
        fixed (int* indices = wanted)
        fixed (double* written = sums.Span)
            Workers.For(_parts, new ProductJob(this, used, indices, wanted.Length, new(written, sums.Span.Length)));

        result.Clear();
        for (int part = 0; part < _parts; part++)
            Vectors.AddScaled(result, size, sums.Span.Slice(part * Columns, Columns));
        Vectors.Multiply(result, _units, result);
    }

    public void Dispose()
    {
        _words.Dispose();
        _scales.Dispose();
    }

    private readonly struct CopyJob(RoundedColumns copy, ScaledColumn[] columns, float[] rowFactors, double rowUnit, int rows) : IJob
    {
        public const int Chunks = 8;

        /// <summary>So many rows of neighbouring columns stay in the second-level cache, which a row-major matrix needs.</summary>
        private const int Stretch = 4096;

        /// <summary>Columns whose sums of squares are within this factor of 1 have products far inside the range of floats.</summary>
        private const double Range = 1e16;

        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var (first, count) = Workers.Share(columns.Length, chunk, Chunks, 8);
            using var buffer = new Scratch(Stretch);
            for (int top = 0; top < rows; top += Stretch)
            {
                for (int j = first; j < first + count; j++)
                    copy.SquaredNorms[j] += RoundStretch(j, top, factor: 1, buffer.Span);
            }

            for (int j = first; j < first + count; j++)
            {
                double unit = copy.SquaredNorms[j] is > 1 / Range and < Range ? 1 : RoundAgain(j, buffer.Span);
                copy._units[j] = unit * rowUnit * columns[j].Factor;
                copy.SquaredNorms[j] *= copy._units[j] * copy._units[j];
            }
        }

        /// <summary>Rounds a column as a multiple of its largest entry, and returns that.</summary>
        private double RoundAgain(int j, Span<double> buffer)
        {
            double largest = 0;
            for (int i = 0; i < rows; i++)
                largest = Math.Max(largest, Math.Abs(columns[j].Line[i] - columns[j].Centre));

            copy.SquaredNorms[j] = 0;
            for (int top = 0; top < rows; top += Stretch)
                copy.SquaredNorms[j] += RoundStretch(j, top, double.IsNormal(largest) ? 1 / largest : 0, buffer);
            return largest;
        }

        /// <summary>Returns the sum of squares. Whole tiles of contiguous doubles are read where they are, and the rest through the buffer.</summary>
        private double RoundStretch(int j, int top, double factor, Span<double> buffer)
        {
            var (line, centre) = (columns[j].Line, columns[j].Centre);
            int height = Math.Min(Stretch, rows - top),
                direct = line.IsContiguousDoubles ? height - height % RoundedTile.Height : 0;
            double squares = direct > 0 ? RoundTiles(j, top, ((double[])line.Values).AsSpan(line.Start + top, direct), centre, factor) : 0;
            var rest = buffer[..(Math.Min(Stretch, rowFactors.Length - top) - direct)];
            line.Read(top + direct, centre, rest[..(height - direct)]);
            rest[(height - direct)..].Clear();
            return squares + RoundTiles(j, top + direct, rest, 0, factor);
        }

        [MethodImpl(Simd.Hot)]
        private double RoundTiles(int j, int top, ReadOnlySpan<double> entries, double centre, double factor)
        {
            var words = copy.Words;
            var scales = copy.Scales;
            ReadOnlySpan<float> own = rowFactors.AsSpan(top);
            Vector<double> centres = new(centre),
                factors = new(factor);
            Vector<float> squares = default;
            int stride = columns.Length;
            for (
                int row = 0, place = top / RoundedTile.Height * stride + j;
                row < entries.Length;
                row += RoundedTile.Height, place += stride
            )
            {
                var column = words.Slice(place * RoundedTile.WordsAColumn, RoundedTile.WordsAColumn);

                squares += RoundedTile.Round(entries[row..], centres, factors, own[row..], column, out scales[place]);
            }

            return Vector.Sum(squares);
        }
    }

    private readonly struct ProductJob(RoundedColumns copy, int used, int* wanted, int wantedCount, Pinned sums) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            int columns = copy.Columns;
            using var scratch = new Scratch(columns * Vector<double>.Count + 7);
            var lanes = MemoryMarshal.Cast<double, Vector<float>>(Simd.Aligned(scratch.Span))[..columns];
            lanes.Clear();
            var (first, count) = Workers.Share(copy._tiles, chunk, copy._parts, 1);
            ReadOnlySpan<int> chosen = new(wanted, wantedCount);
            for (int index = first; index < first + count; index++)
            {
                var tile = new RoundedTile(
                    copy.Words[(index * columns * RoundedTile.WordsAColumn)..],
                    copy.Scales.Slice(index * columns, columns)
                );
                tile.AddGramProduct(copy._v, copy._used.AsSpan(0, used), chosen, lanes);
            }

            var sum = sums.Span.Slice(chunk * columns, columns);
            sum.Clear();
            foreach (int j in chosen)
                sum[j] = Vector.Sum(lanes[j]);
        }
    }
}
