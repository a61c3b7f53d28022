using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RkFw;

/// <summary>
/// A copy of a matrix B in single precision, row by row. A product with BᵀB reads each row once, and so moves a quarter of the bytes
/// that two passes over doubles do.
/// </summary>
/// <remarks>
/// Bv is summed in floats, and Bᵀ times that in doubles. The first sum's error passes through Bᵀ, and so is small along directions of
/// little curvature. An error in the second would swamp those directions, and slow an ill-conditioned solve.
/// </remarks>
internal sealed unsafe class RoundedRows : IDisposable
{
    /// <summary>The floats of a cache line. Rows are padded with zeros to whole lines.</summary>
    private const int LineLength = Sweep.CacheLine / sizeof(float);

    /// <summary>The rows that are copied at a time: with a line's worth of columns, they fit the first-level cache.</summary>
    private const int TileHeight = 120;

    /// <summary>A column's part of a tile is too short for the processor to see a stream in it, so it is asked for this many columns early.</summary>
    private const int ColumnsAhead = 4;

    /// <summary>The floats, in an array that the pool of doubles can lend.</summary>
    private readonly double[] _store;

    private readonly int _start,
        _width,
        _height,
        _parts;

    /// <param name="columns">B's columns, each taken from its centre and multiplied by its factor, which must leave it a length near 1.</param>
    /// <param name="rowFactors">What each row is multiplied by.</param>
    public RoundedRows(Image[] columns, double[] rowFactors)
    {
        _width = (columns.Length + LineLength - 1) / LineLength * LineLength;
        _height = (rowFactors.Length + 3) / 4 * 4;
        _store = Pool.Rent(checked(_height * _width / 2 + 7));
        _start = _store.Length - Sweep.Aligned(_store).Length;

        // The parts depend on the size alone, so that the sums round the same way on any number of threads.
        _parts = Floats.Length < 4_000_000 ? 2 : 16;
        Workers.For(_parts, new CopyJob(this, columns, rowFactors));
    }

    private Span<float> Floats => MemoryMarshal.Cast<double, float>(_store.AsSpan(_start, _height * _width / 2));

    /// <summary>result ← BᵀBv.</summary>
    [MethodImpl(Sweep.Hot)]
    public void GramProduct(ReadOnlySpan<double> v, Span<double> result)
    {
        using var scratch = new Scratch(_width / 2 + _parts * _width + 7);
        var vectors = Sweep.Aligned(scratch.Span);
        vectors.Clear();

        // Brought to a largest entry of 1, any v is within the range of floats.
        double size = Vectors.Rescale(v, result);
        var rounded = MemoryMarshal.Cast<double, float>(vectors);
        for (int j = 0; j < v.Length; j++)
            rounded[j] = (float)result[j];
        fixed (double* first = vectors)
            Workers.For(_parts, new ProductJob(this, new(first, vectors.Length)));

        result.Clear();
        for (int part = 0; part < _parts; part++)
            Vectors.AddScaled(result, size, vectors.Slice(_width / 2 + part * _width, v.Length));
    }

    public void Dispose() => Pool.Return(_store);

    private readonly struct CopyJob(RoundedRows copy, Image[] columns, double[] rowFactors) : IJob
    {
        [MethodImpl(Sweep.Hot)]
        public void Run(int chunk)
        {
            var (first, count) = Workers.Share(copy._height, chunk, copy._parts, 4);
            Span<double> tile = stackalloc double[LineLength * TileHeight],
                factors = stackalloc double[LineLength],
                rows = stackalloc double[TileHeight];
            for (int top = first; top < first + count; top += TileHeight)
            {
                // Rows and columns of padding have a factor of 0.
                int height = Math.Min(TileHeight, first + count - top),
                    filled = Math.Min(height, rowFactors.Length - top);
                rows.Clear();
                rowFactors.AsSpan(top, filled).CopyTo(rows);
                for (int left = 0; left < copy._width; left += LineLength)
                {
                    var band = columns.AsSpan(left, Math.Min(LineLength, columns.Length - left));
                    factors.Clear();
                    for (int j = 0; j < band.Length; j++)
                    {
                        factors[j] = band[j].Factor;
                        if (left + j + ColumnsAhead < columns.Length)
                            columns[left + j + ColumnsAhead].Line.Prefetch(top, filled);
                        band[j].Line.Read(top, band[j].Centre, tile.Slice(j * TileHeight, filled));
                    }

                    Transpose(tile, factors, rows[..height], copy.Floats[(top * copy._width + left)..]);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector4 Round(ref double entries, Vector256<double> rows, double factor)
        {
            var scaled = Vector256.LoadUnsafe(ref entries) * rows * factor;
            return Vector256.Narrow(scaled, scaled).GetLower().AsVector4();
        }

        /// <summary>Four rows by four columns at a time.</summary>
        [MethodImpl(Sweep.Hot)]
        private void Transpose(ReadOnlySpan<double> tile, ReadOnlySpan<double> factors, ReadOnlySpan<double> rows, Span<float> target)
        {
            int width = copy._width;
            ref double entries = ref Sweep.Start(tile, LineLength * TileHeight);
            ref float lines = ref MemoryMarshal.GetReference(target[..((rows.Length - 1) * width + LineLength)]);
            factors = factors[..LineLength];
            for (int i = 0; i < rows.Length; i += 4)
            {
                // The next tile will write the next cache line of each row.
                for (int row = i; row < i + 4; row++)
                    Sweep.Prefetch(ref Unsafe.Add(ref lines, row * width), bytesOn: Sweep.CacheLine);

                var four = Vector256.Create(rows.Slice(i, 4));
                for (int j = 0; j < LineLength; j += 4)
                {
                    ref double corner = ref Unsafe.Add(ref entries, j * TileHeight + i);
                    var block = Matrix4x4.Transpose(
                        Matrix4x4.Create(
                            Round(ref corner, four, factors[j]),
                            Round(ref Unsafe.Add(ref corner, TileHeight), four, factors[j + 1]),
                            Round(ref Unsafe.Add(ref corner, 2 * TileHeight), four, factors[j + 2]),
                            Round(ref Unsafe.Add(ref corner, 3 * TileHeight), four, factors[j + 3])
                        )
                    );
                    ref float place = ref Unsafe.Add(ref lines, i * width + j);
                    block.X.StoreUnsafe(ref place);
                    block.Y.StoreUnsafe(ref place, (nuint)width);
                    block.Z.StoreUnsafe(ref place, (nuint)(2 * width));
                    block.W.StoreUnsafe(ref place, (nuint)(3 * width));
                }
            }
        }
    }

    /// <summary>The vectors are v in floats, and then each part's sum in doubles.</summary>
    private readonly struct ProductJob(RoundedRows copy, Pinned vectors) : IJob
    {
        [MethodImpl(Sweep.Hot)]
        public void Run(int chunk)
        {
            var (first, count) = Workers.Share(copy._height, chunk, copy._parts, 4);
            int width = copy._width;
            var rows = copy.Floats.Slice(first * width, count * width);
            var v = MemoryMarshal.Cast<double, float>(vectors.Span)[..width];
            var kernel = new Kernel(rows, v, vectors.Span.Slice(width / 2 + chunk * width, width));
            if (count > 0)
                Sweep.OverRows(width, ref kernel);
        }
    }

    /// <summary>
    /// Takes a row from each quarter, which makes four unbroken streams. It adds those four, times their products with v, while it takes
    /// the products of the next four.
    /// </summary>
    private readonly ref struct Kernel(Span<float> rows, Span<float> v, Span<double> sum) : IKernel
    {
        private readonly Span<float> _rows = rows,
            _v = v;
        private readonly Span<double> _sum = sum;

        /// <summary>The width is a multiple of every lane count, so the range is always the whole row.</summary>
        [MethodImpl(Sweep.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            ref float rows = ref MemoryMarshal.GetReference(_rows),
                v = ref MemoryMarshal.GetReference(_v);
            ref double sum = ref MemoryMarshal.GetReference(_sum);
            nuint quarter = (nuint)(_rows.Length / 4),
                held = 0;
            T f0 = default,
                f1 = default,
                f2 = default,
                f3 = default;
            for (nuint offset = 0; offset <= quarter; offset += to)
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
                Vector256<float> s0 = default,
                    s1 = default,
                    s2 = default,
                    s3 = default;
                for (nuint i = from; i < to; i += (nuint)Vector256<float>.Count)
                {
                    var shared = Vector256.LoadUnsafe(ref v, i);
                    s0 = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref n0, i), shared, s0);
                    s1 = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref n1, i), shared, s1);
                    s2 = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref n2, i), shared, s2);
                    s3 = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref n3, i), shared, s3);
                    for (int lane = 0; lane < Vector256<float>.Count; lane += (int)T.Count)
                    {
                        nuint j = i + (nuint)lane;
                        var total = T.MultiplyAdd(T.Load(in h0, j), f0, T.Load(in sum, j));
                        total = T.MultiplyAdd(T.Load(in h1, j), f1, total);
                        total = T.MultiplyAdd(T.Load(in h2, j), f2, total);
                        T.Store(T.MultiplyAdd(T.Load(in h3, j), f3, total), ref sum, j);
                    }
                }

                (f0, f1, f2, f3) = (T.All(Vector256.Sum(s0)), T.All(Vector256.Sum(s1)), T.All(Vector256.Sum(s2)), T.All(Vector256.Sum(s3)));
                held = next;
            }
        }
    }
}
