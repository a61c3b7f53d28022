using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>
/// A copy of a matrix B in single precision, row by row. A product with BᵀB reads each row once, and so moves a quarter of the bytes
/// that two passes over doubles do. Sums are in doubles.
/// </summary>
internal sealed unsafe class RoundedRows : IDisposable
{
    /// <summary>The floats of a cache line. Rows are padded with zeros to whole lines.</summary>
    private const int LineLength = 16;

    /// <summary>The rows that are copied at a time: with a line's worth of columns, they fit the first-level cache.</summary>
    private const int TileHeight = 248;

    /// <summary>The floats, in an array that the pool of doubles can lend.</summary>
    private readonly double[] _store;

    private readonly int _start,
        _width,
        _height,
        _parts;

    /// <param name="columns">B's columns, each taken from its centre and multiplied by its factor, which must keep it within floats.</param>
    /// <param name="rowFactors">What each row is multiplied by.</param>
    public RoundedRows(Image[] columns, double[] rowFactors)
    {
        _width = (columns.Length + LineLength - 1) / LineLength * LineLength;
        _height = (rowFactors.Length + 3) / 4 * 4;
        _store = Pool.Rent(checked(_height * _width / 2 + 7));
        _start = _store.Length - Sweep.Aligned(_store).Length;
        Floats[(rowFactors.Length * _width)..].Clear();

        // The parts depend on the size alone, so that the sums round the same way on any number of threads.
        _parts = Floats.Length < 4_000_000 ? 2 : 16;
        Workers.For(_parts, new CopyJob(this, columns, rowFactors));
    }

    private Span<float> Floats => MemoryMarshal.Cast<double, float>(_store.AsSpan(_start, _height * _width / 2));

    /// <summary>result ← BᵀBv.</summary>
    public void GramProduct(ReadOnlySpan<double> v, Span<double> result)
    {
        using var scratch = new Scratch((1 + _parts) * _width + 7);
        var vectors = Sweep.Aligned(scratch.Span);
        vectors.Clear();
        v.CopyTo(vectors);
        fixed (double* first = vectors)
            Workers.For(_parts, new ProductJob(this, new(first, vectors.Length)));

        result.Clear();
        for (int part = 1; part <= _parts; part++)
            Vectors.AddScaled(result, 1, vectors.Slice(part * _width, v.Length));
    }

    public void Dispose() => Pool.Return(_store);

    private readonly struct CopyJob(RoundedRows copy, Image[] columns, double[] rowFactors) : IJob
    {
        [MethodImpl(Sweep.Hot)]
        public void Run(int chunk)
        {
            var (first, count) = Workers.Share(rowFactors.Length, chunk, copy._parts, 1);
            Span<double> tile = stackalloc double[LineLength * TileHeight],
                factors = stackalloc double[LineLength];
            for (int left = 0; left < copy._width; left += LineLength)
            {
                var band = columns.AsSpan(left, Math.Min(LineLength, columns.Length - left));
                tile.Clear();
                for (int j = 0; j < band.Length; j++)
                    factors[j] = band[j].Factor;
                for (int top = first; top < first + count; top += TileHeight)
                {
                    int height = Math.Min(TileHeight, first + count - top);
                    for (int j = 0; j < band.Length; j++)
                        band[j].Line.Read(top, band[j].Centre, tile.Slice(j * TileHeight, height));
                    Transpose(tile, factors, rowFactors.AsSpan(top, height), copy.Floats[(top * copy._width + left)..]);
                }
            }
        }

        [MethodImpl(Sweep.Hot)]
        private void Transpose(ReadOnlySpan<double> tile, ReadOnlySpan<double> factors, ReadOnlySpan<double> rows, Span<float> target)
        {
            ref double entries = ref Sweep.Start(tile, LineLength * TileHeight);
            factors = factors[..LineLength];
            for (int i = 0, width = copy._width; i < rows.Length; i++)
            {
                var line = target.Slice(i * width, LineLength);
                double rowFactor = rows[i];
                for (int j = 0; j < LineLength; j++)
                    line[j] = (float)(Unsafe.Add(ref entries, j * TileHeight + i) * rowFactor * factors[j]);
            }
        }
    }

    /// <summary>The vectors are v, and then each part's sum.</summary>
    private readonly struct ProductJob(RoundedRows copy, Pinned vectors) : IJob
    {
        [MethodImpl(Sweep.Hot)]
        public void Run(int chunk)
        {
            var (first, count) = Workers.Share(copy._height, chunk, copy._parts, 4);
            int width = copy._width;
            var rows = copy.Floats.Slice(first * width, count * width);
            var kernel = new Kernel(rows, width, vectors.Span[..width], vectors.Span.Slice((1 + chunk) * width, width));
            if (count > 0)
                Sweep.OverRows(width, ref kernel);
        }
    }

    /// <summary>
    /// Takes a row from each quarter, which makes four unbroken streams. It adds those four, times their products with v, while it takes
    /// the products of the next four.
    /// </summary>
    private readonly ref struct Kernel(Span<float> rows, int width, ReadOnlySpan<double> v, Span<double> sum) : IKernel
    {
        private readonly Span<float> _rows = rows;
        private readonly ReadOnlySpan<double> _v = v;
        private readonly Span<double> _sum = sum;

        /// <summary>The width is a multiple of every lane count, so the range is always the whole row.</summary>
        [MethodImpl(Sweep.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            ref float rows = ref MemoryMarshal.GetReference(_rows);
            ref double v = ref Sweep.Start(_v, width),
                sum = ref Sweep.Start(_sum, width);
            nuint quarter = (nuint)(_rows.Length / 4),
                held = 0;
            T f0 = default,
                f1 = default,
                f2 = default,
                f3 = default;
            for (nuint offset = 0; offset <= quarter; offset += (nuint)width)
            {
                // The last round only has rows to add, and its products go unused.
                nuint next = offset < quarter ? offset : held;
                ref float n0 = ref Unsafe.Add(ref rows, next),
                    n1 = ref Unsafe.Add(ref n0, quarter),
                    n2 = ref Unsafe.Add(ref n1, quarter),
                    n3 = ref Unsafe.Add(ref n2, quarter);
                ref float h0 = ref Unsafe.Add(ref rows, held),
                    h1 = ref Unsafe.Add(ref h0, quarter),
                    h2 = ref Unsafe.Add(ref h1, quarter),
                    h3 = ref Unsafe.Add(ref h2, quarter);
                T s0 = default,
                    s1 = default,
                    s2 = default,
                    s3 = default;
                for (nuint i = from; i < to; i += T.Count)
                {
                    var shared = T.Load(in v, i);
                    s0 = T.MultiplyAdd(T.Load(in n0, i), shared, s0);
                    s1 = T.MultiplyAdd(T.Load(in n1, i), shared, s1);
                    s2 = T.MultiplyAdd(T.Load(in n2, i), shared, s2);
                    s3 = T.MultiplyAdd(T.Load(in n3, i), shared, s3);
                    var total = T.MultiplyAdd(T.Load(in h0, i), f0, T.Load(in sum, i));
                    total = T.MultiplyAdd(T.Load(in h1, i), f1, total);
                    total = T.MultiplyAdd(T.Load(in h2, i), f2, total);
                    T.Store(T.MultiplyAdd(T.Load(in h3, i), f3, total), ref sum, i);
                }

                (f0, f1, f2, f3) = (T.All(T.Sum(s0)), T.All(T.Sum(s1)), T.All(T.Sum(s2)), T.All(T.Sum(s3)));
                held = next;
            }
        }
    }
}
