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
/// Bv is summed in floats. Its error passes through Bᵀ, and so is small along directions of little curvature. An error in the sum of Bᵀ
/// times that can swamp those directions, so an ill-conditioned solve needs that sum in doubles.
/// </remarks>
internal sealed unsafe class RoundedRows : IDisposable
{
    /// <summary>The floats of a cache line. Rows are padded with zeros to whole lines.</summary>
    private const int LineLength = Simd.CacheLine / sizeof(float);

    /// <summary>The rows that are copied at a time: long streams to read, and with a line's worth of columns they fit the second-level cache.</summary>
    private const int TileHeight = 1024;

    /// <summary>The rows that a rough product sums in floats before it adds them to the doubles. It is then still good to seven digits.</summary>
    private const int RowsInFloats = 128;

    /// <summary>The floats, in an array that the pool of doubles can lend.</summary>
    private readonly double[] _store;

    private readonly int _start,
        _width,
        _height,
        _parts;

    /// <param name="columns">B's columns, each taken from its centre and multiplied by its factor, which must leave it a length near 1.</param>
    /// <param name="rowFactors">What each row is multiplied by.</param>
    public RoundedRows(ScaledColumn[] columns, double[] rowFactors)
    {
        _width = (columns.Length + LineLength - 1) / LineLength * LineLength;
        _height = (rowFactors.Length + 3) / 4 * 4;
        _store = Pool.Rent(checked(_height * _width / 2 + 7));
        _start = _store.Length - Simd.Aligned(_store).Length;

        // The parts depend on the size alone, so that the sums round the same way on any number of threads. There are several
        // to a thread, so that one that is held up delays the others little.
        _parts = Floats.Length < 4_000_000 ? 8 : 16;
        Workers.For(_parts, new CopyJob(this, columns, rowFactors));
    }

    private Span<float> Floats => MemoryMarshal.Cast<double, float>(_store.AsSpan(_start, _height * _width / 2));

    /// <summary>result ← BᵀBv.</summary>
    /// <param name="v">The vector.</param>
    /// <param name="result">Where to write.</param>
    /// <param name="isRough">Whether both sums are in floats, which takes a third less time.</param>
    [MethodImpl(Simd.Hot)]
    public void GramProduct(ReadOnlySpan<double> v, Span<double> result, bool isRough)
    {
        using var scratch = new Scratch(_width / 2 + _parts * _width + 7);
        var vectors = Simd.Aligned(scratch.Span);
        vectors.Clear();

        // Brought to a largest entry of 1, any v is within the range of floats.
        double size = Vectors.Rescale(v, result);
        var rounded = MemoryMarshal.Cast<double, float>(vectors);
        for (int j = 0; j < v.Length; j++)
            rounded[j] = (float)result[j];
        fixed (double* first = vectors)
            Workers.For(_parts, new ProductJob(this, new(first, vectors.Length), isRough));

        result.Clear();
        for (int part = 0; part < _parts; part++)
            Vectors.AddScaled(result, size, vectors.Slice(_width / 2 + part * _width, v.Length));
    }

    public void Dispose() => Pool.Return(_store);

    private readonly struct CopyJob(RoundedRows copy, ScaledColumn[] columns, double[] rowFactors) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var (first, count) = Workers.Share(copy._height, chunk, copy._parts, 4);
            double[] tile = Pool.Rent(4 * TileHeight);
            Span<double> rows = stackalloc double[TileHeight];
            InlineArray4<ScaledColumn> band = default;
            for (int top = first; top < first + count; top += TileHeight)
            {
                // Rows and columns of padding have a factor of 0.
                int height = Math.Min(TileHeight, first + count - top),
                    filled = Math.Min(height, rowFactors.Length - top);
                rows.Clear();
                rowFactors.AsSpan(top, filled).CopyTo(rows);
                for (int left = 0; left < copy._width; left += 4)
                {
                    for (int j = 0; j < 4; j++)
                    {
                        var column = left + j < columns.Length ? columns[left + j] : columns[^1] with { Factor = 0 };
                        band[j] = column with { Line = Stretch(column.Line, top, filled, tile, j * TileHeight) };
                    }

                    Transpose(band, rows[..height], copy.Floats[(top * copy._width + left)..], copy._width, turn: (nuint)left / 4 % 4);
                }
            }

            Pool.Return(tile);
        }

        /// <summary>Some rows of a column as contiguous doubles, in whole fours. They are copied to the tile only if they must be.</summary>
        private static Line Stretch(Line line, int top, int count, double[] tile, int place)
        {
            if (line.IsContiguousDoubles && count % 4 == 0)
                return line with { Start = line.Start + top };

            line.Read(top, 0, tile.AsSpan(place, count));
            tile.AsSpan(place + count, -count & 3).Fill(tile[place]);
            return new(tile, place);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector4 Round(ref double entries, Vector256<double> centre, Vector256<double> rows, Vector256<double> factor)
        {
            var scaled = (Vector256.LoadUnsafe(ref entries) - centre) * rows * factor;
            return Vector256.Narrow(scaled, scaled).GetLower().AsVector4();
        }

        /// <summary>Writes four columns, four rows at a time.</summary>
        [MethodImpl(Simd.Hot)]
        private static void Transpose(ReadOnlySpan<ScaledColumn> four, ReadOnlySpan<double> rows, Span<float> target, int width, nuint turn)
        {
            ref float place = ref MemoryMarshal.GetReference(target[..((rows.Length - 1) * width + 4)]);
            ref double a = ref four[0].Line.At<double>(0),
                b = ref four[1].Line.At<double>(0),
                c = ref four[2].Line.At<double>(0),
                d = ref four[3].Line.At<double>(0);
            var (centreA, factorA) = (Vector256.Create(four[0].Centre), Vector256.Create(four[0].Factor));
            var (centreB, factorB) = (Vector256.Create(four[1].Centre), Vector256.Create(four[1].Factor));
            var (centreC, factorC) = (Vector256.Create(four[2].Centre), Vector256.Create(four[2].Factor));
            var (centreD, factorD) = (Vector256.Create(four[3].Centre), Vector256.Create(four[3].Factor));
            nuint stride = (nuint)width;
            for (int i = 0; i < rows.Length; i += 4)
            {
                var scales = Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(rows), (nuint)i);
                var block = Matrix4x4.Transpose(
                    Matrix4x4.Create(
                        Round(ref Unsafe.Add(ref a, i), centreA, scales, factorA),
                        Round(ref Unsafe.Add(ref b, i), centreB, scales, factorB),
                        Round(ref Unsafe.Add(ref c, i), centreC, scales, factorC),
                        Round(ref Unsafe.Add(ref d, i), centreD, scales, factorD)
                    )
                );

                // Four calls fill a cache line, and each asks for the next line of one row in four.
                nuint row = (nuint)i * stride;
                Simd.Prefetch(ref Unsafe.Add(ref place, row + turn * stride), Simd.CacheLine);
                block.X.StoreUnsafe(ref place, row);
                block.Y.StoreUnsafe(ref place, row + stride);
                block.Z.StoreUnsafe(ref place, row + 2 * stride);
                block.W.StoreUnsafe(ref place, row + 3 * stride);
            }
        }
    }

    /// <summary>The vectors are v in floats, and then each part's sum in doubles.</summary>
    private readonly struct ProductJob(RoundedRows copy, Pinned vectors, bool isRough) : IJob
    {
        /// <summary>Takes a row from each quarter of the part, which makes four unbroken streams.</summary>
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var (first, count) = Workers.Share(copy._height, chunk, copy._parts, 4);
            int width = copy._width;
            var rows = copy.Floats.Slice(first * width, count * width);
            var v = MemoryMarshal.Cast<double, float>(vectors.Span)[..width];
            var sum = vectors.Span.Slice(width / 2 + chunk * width, width);
            using var scratch = new Scratch(width / 2 + 7);
            var roughSum = MemoryMarshal.Cast<double, float>(Simd.Aligned(scratch.Span))[..width];
            roughSum.Clear();
            for (int row = 0; row < count / 4; row++)
            {
                var four = new FourFloatRows(rows[(row * width)..], stride: count / 4 * width, width);
                if (!isRough)
                {
                    four.AddCombination(four.Dots(v), sum);
                    continue;
                }

                four.AddCombination(four.Dots(v), roughSum);
                if ((row + 1) % (RowsInFloats / 4) == 0 || row + 1 == count / 4)
                    FourFloatRows.Move(roughSum, sum);
            }
        }
    }
}
