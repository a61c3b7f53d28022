using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>
/// A copy of a column-major matrix in bfloat16, the upper half of a float. A product with it reads a quarter of the bytes, and has a
/// proved bound on its error. It is coarser than <see cref="RoundedColumns"/>, but needs no scales, and so no pass of its own to make.
/// </summary>
/// <remarks>A block of rows is one vector of words. Their lower halves hold its first rows, and their upper halves the rest.</remarks>
internal sealed unsafe class Bfloat16Columns : IDisposable
{
    /// <summary>More than a norm can lose when its squares underflow as floats.</summary>
    private const double Underflow = 1e-15;

    private readonly DenseMatrix _matrix;
    private readonly AlignedBuffer _words = new(),
        _r = new(),
        _singleR = new();
    private readonly int _blocks;

    /// <summary>Makes the copy in the same pass that takes the exact product Aᵀr. A column must have a block of rows at least.</summary>
    public Bfloat16Columns(DenseMatrix matrix, ReadOnlySpan<double> r, Span<double> product)
    {
        _matrix = matrix;
        _blocks = (matrix.Rows + BlockRows - 1) / BlockRows;
        _words.Reserve(_blocks * Vector<double>.Count * matrix.Columns);
        Norms = new double[matrix.Columns];
        InBlocks(r);
        Pass(product, copies: true);
    }

    /// <summary>Each column's norm, or a little more. It is infinite where floats are too small for it, and the copy is then of no use.</summary>
    public double[] Norms { get; }

    private static int BlockRows => 2 * Vector<float>.Count;

    /// <summary>Writes an estimate of Aᵀr, and returns how far an entry can be off, as a multiple of its column's norm.</summary>
    public double Estimate(ReadOnlySpan<double> r, Span<double> product)
    {
        // Scaled to at most 1, r can overflow no product, and what underflows in it is negligible.
        var scaled = InBlocks(r);
        double scale = Vectors.Rescale(scaled, scaled);
        TensorPrimitives.ConvertTruncating(scaled, MemoryMarshal.Cast<double, float>(_singleR.Reserve(scaled.Length / 2)));
        Pass(product, copies: false);
        TensorPrimitives.Multiply(product, scale, product);

        // An entry rounds by 2⁻⁸ of itself, and a lane's sum, once a block, by 2⁻²⁴. A hundredth covers all else.
        double share = 1.01 * (1.0 / (1 << 8) + (double)_blocks / (1 << 24));
        return share * Math.Sqrt(Vectors.Dot(scaled, scaled)) * scale;
    }

    public void Dispose()
    {
        _words.Dispose();
        _r.Dispose();
        _singleR.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Pack(Vector<float> first, Vector<float> second)
    {
        var half = Vector.Create(0x8000u);
        return ((Vector.AsVectorUInt32(first) + half) >>> 16) | ((Vector.AsVectorUInt32(second) + half) & Vector.Create(0xFFFF0000u));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> AddProducts(Vector<float> sum, Vector<uint> words, Vector<float> first, Vector<float> second) =>
        sum
        + Vector.MultiplyAddEstimate(
            Vector.AsVectorSingle(words << 16),
            first,
            Vector.AsVectorSingle(words & Vector.Create(0xFFFF0000u)) * second
        );

    /// <summary>The last block ends with the column. Where it overlaps the one before, r is 0, so that no row counts twice.</summary>
    private Span<double> InBlocks(ReadOnlySpan<double> r)
    {
        var blocks = _r.Reserve(_blocks * BlockRows);
        int beforeLast = blocks.Length - BlockRows;
        blocks[beforeLast..].Clear();
        r[..beforeLast].CopyTo(blocks);
        r[beforeLast..].CopyTo(blocks[^(r.Length - beforeLast)..]);
        return blocks;
    }

    private void Pass(Span<double> product, bool copies)
    {
        int chunks = Workers.Chunks(_matrix.Entries, _matrix.Columns / 4);
        fixed (double* written = product)
            Workers.For(chunks, new PassJob(this, new(written, product.Length), chunks, copies));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector<uint>> WordsOf(int column) =>
        MemoryMarshal.Cast<double, Vector<uint>>(_words.Span).Slice(column * _blocks, _blocks);

    [MethodImpl(Simd.Hot)]
    private void Copy(int start, int count, Span<double> product)
    {
        var columns = _matrix.Panel;
        ref double r = ref Simd.Start(_r.Span, _blocks * BlockRows);
        nuint lanes = (nuint)Vector<double>.Count,
            lastBlock = (nuint)(_matrix.Rows - BlockRows);
        for (int j = start; j < start + count; j++)
        {
            ref double column = ref Simd.Start(columns[j], _matrix.Rows);
            var words = WordsOf(j);
            Vector<double> sum = default;
            Vector<float> squares = default;
            for (int block = 0; block < words.Length; block++)
            {
                nuint at = (nuint)block * (nuint)BlockRows,
                    row = Math.Min(at, lastBlock);
                Vector<double> a = Vector.LoadUnsafe(in column, row),
                    b = Vector.LoadUnsafe(in column, row + lanes),
                    c = Vector.LoadUnsafe(in column, row + 2 * lanes),
                    d = Vector.LoadUnsafe(in column, row + 3 * lanes),
                    terms = a * Vector.LoadUnsafe(in r, at);
                terms = Vector.MultiplyAddEstimate(b, Vector.LoadUnsafe(in r, at + lanes), terms);
                terms = Vector.MultiplyAddEstimate(c, Vector.LoadUnsafe(in r, at + 2 * lanes), terms);
                sum += Vector.MultiplyAddEstimate(d, Vector.LoadUnsafe(in r, at + 3 * lanes), terms);

                Vector<float> first = Vector.Narrow(a, b),
                    second = Vector.Narrow(c, d);
                squares += Vector.MultiplyAddEstimate(first, first, second * second);
                words[block] = Pack(first, second);
            }

            product[j] = Vector.Sum(sum);
            Norms[j] = Math.Sqrt(Vector.Sum(squares)) + Underflow;
        }
    }

    /// <summary>Four columns at a time, from four stretches of memory.</summary>
    [MethodImpl(Simd.Hot)]
    private void Dots(int start, int count, Span<double> product)
    {
        var r = MemoryMarshal.Cast<double, Vector<float>>(_singleR.Span)[..(2 * _blocks)];
        int quarter = (count + 3) / 4,
            last = start + count - 1;
        for (int j = start; j < start + quarter; j++)
        {
            var (k, l, m) = (Math.Min(j + quarter, last), Math.Min(j + 2 * quarter, last), Math.Min(j + 3 * quarter, last));
            ref Vector<uint> a = ref WordsOf(j)[0],
                b = ref WordsOf(k)[0],
                c = ref WordsOf(l)[0],
                d = ref WordsOf(m)[0];
            Vector<float> sumA = default,
                sumB = default,
                sumC = default,
                sumD = default;
            for (nint block = 0; block < r.Length / 2; block++)
            {
                Vector<float> first = Unsafe.Add(ref r[0], 2 * block),
                    second = Unsafe.Add(ref r[0], 2 * block + 1);
                sumA = AddProducts(sumA, Unsafe.Add(ref a, block), first, second);
                sumB = AddProducts(sumB, Unsafe.Add(ref b, block), first, second);
                sumC = AddProducts(sumC, Unsafe.Add(ref c, block), first, second);
                sumD = AddProducts(sumD, Unsafe.Add(ref d, block), first, second);
            }

            (product[j], product[k], product[l], product[m]) = (Vector.Sum(sumA), Vector.Sum(sumB), Vector.Sum(sumC), Vector.Sum(sumD));
        }
    }

    private readonly struct PassJob(Bfloat16Columns copy, Pinned product, int chunks, bool copies) : IJob
    {
        public void Run(int chunk)
        {
            var (start, count) = Workers.Share(copy._matrix.Columns, chunk, chunks, 4);
            if (copies)
                copy.Copy(start, count, product.Span);
            else
                copy.Dots(start, count, product.Span);
        }
    }
}
