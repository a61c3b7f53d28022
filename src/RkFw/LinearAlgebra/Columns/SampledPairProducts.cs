using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RkFw;

/// <summary>
/// An unbiased estimate of the sums of <see cref="PairProducts{T}"/>, whose cost grows with b's columns and not with their pairs. As in
/// Spielman and Srivastava's sparsifier, a pair (k, l) draws a row with a chance in proportion to its share of all that k or l has, and
/// weighs it up by as much. The draws are the same on every run.
/// </summary>
internal sealed class SampledPairProducts : IDisposable
{
    /// <summary>The registers of sums that one pass over the drawn rows fills.</summary>
    private const int Registers = 6;

    /// <summary>A row is drawn if its chance is above one of these. Each pair of each block reads them from another place.</summary>
    private static readonly float[] Thresholds = UniformNumbers(16 * Height);

    private readonly RowBlock<float> _block;
    private readonly double[] _sums;

    /// <summary>Each row's products aᵢaⱼ, one row after another.</summary>
    private readonly AlignedBuffer _products = new();
    private readonly int _width,
        _stride;
    private readonly float[] _squaredNorms = new float[Height],
        _rates;

    private SampledPairProducts(RowBlock<float> block, double[] sums)
    {
        (_block, _sums, _rates) = (block, sums, new float[block.RightColumns]);
        _width = PairProducts.Width(block.LeftColumns);
        _stride = (_width / (Registers * Lanes) + 1) * Registers * Lanes;
        _products.Reserve((Height + 1) * _stride / 2).Clear();
    }

    private static int Height => RowBlock<float>.Height;

    private static int Lanes => Vector<float>.Count;

    private Span<float> Products => MemoryMarshal.Cast<double, float>(_products.Span);

    /// <summary>As <see cref="PairProducts{T}.Add"/>, with at most about so many draws for each of b's columns.</summary>
    public static void Add(RowBlock<float> block, double[] rightFactors, int[] rows, double draws, double[] sums)
    {
        using var sample = new SampledPairProducts(block, sums);
        for (int first = 0; first < rows.Length; first += Height)
        {
            int count = Math.Min(Height, rows.Length - first);
            block.Read(rows.AsSpan(first, count), rightFactors.AsSpan(first, count));
            sample.MultiplyLeft(count);
            sample.SetRates((float)(draws * count / rows.Length));
            Workers.For(block.RightColumns, new Job(sample, first / Height));
        }
    }

    public void Dispose() => _products.Dispose();

    /// <summary>They are evenly spaced, since all pairs use the same few below a small chance, and too many or too few would be a bias.</summary>
    private static float[] UniformNumbers(int count)
    {
        float[] numbers = [.. Enumerable.Range(0, count).Select(i => (i + 0.5f) / count)];
        new Random(1).Shuffle(numbers);
        return numbers;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<float> Floats(Span<Vector<float>> column) => MemoryMarshal.Cast<Vector<float>, float>(column);

    /// <summary>Each row of the triangle is written in whole registers, and the next row overwrites what that spills.</summary>
    [MethodImpl(Simd.Hot)]
    private void MultiplyLeft(int count)
    {
        int columns = _block.LeftColumns;
        Span<float> a = stackalloc float[columns + Lanes];
        Array.Clear(_squaredNorms);
        for (int row = 0; row < count; row++)
        {
            for (int j = 0; j < columns; j++)
                a[j] = Floats(_block.Left(j))[row];

            var products = Products[(row * _stride)..];
            for (int i = 0; i < columns; i++)
            {
                _squaredNorms[row] += a[i] * a[i];
                for (int j = 0; j <= i; j += Lanes)
                    (a[i] * new Vector<float>(a[j..])).CopyTo(products[(SymmetricMatrix.Index(i, 0) + j)..]);
            }
        }
    }

    /// <summary>A column's rate is its draws over all that it has: Σ bₖbₗ‖a‖², over the rows and the other columns l.</summary>
    private void SetRates(float draws)
    {
        Span<float> totals = stackalloc float[Height],
            others = stackalloc float[Height];
        for (int k = 0; k < _rates.Length; k++)
            TensorPrimitives.Add(totals, Floats(_block.Right(k)), totals);
        for (int k = 0; k < _rates.Length; k++)
        {
            TensorPrimitives.Subtract(totals, Floats(_block.Right(k)), others);
            TensorPrimitives.Multiply(others, _squaredNorms, others);
            _rates[k] = draws / Math.Max(TensorPrimitives.Dot(others, Floats(_block.Right(k))), 1e-20f);
        }
    }

    /// <summary>Lists the rows that a pair draws and their weights, and returns how many there are.</summary>
    [MethodImpl(Simd.Hot)]
    private int Draw(int k, int l, ReadOnlySpan<float> thresholds, Span<int> rows, Span<float> weights)
    {
        ReadOnlySpan<float> own = Floats(_block.Right(k)),
            other = Floats(_block.Right(l)),
            squaredNorms = _squaredNorms;
        float rate = _rates[k] + _rates[l];
        int count = 0;
        for (int first = 0; first < own.Length; first += 64)
        {
            ulong drawn = 0;
            for (int i = first; i < first + 64; i += Vector256<float>.Count)
            {
                var chances =
                    Vector256.LoadUnsafe(in squaredNorms[i]) * rate * Vector256.LoadUnsafe(in own[i]) * Vector256.LoadUnsafe(in other[i]);
                var areDrawn = Vector256.GreaterThan(chances, Vector256.LoadUnsafe(in thresholds[i]));
                drawn |= (ulong)areDrawn.ExtractMostSignificantBits() << (i - first);
            }

            for (; drawn != 0; drawn &= drawn - 1)
            {
                int row = first + BitOperations.TrailingZeroCount(drawn);
                (rows[count], weights[count++]) = (row, float.MaxNative(own[row] * other[row], 1 / (squaredNorms[row] * rate)));
            }
        }

        return count;
    }

    [MethodImpl(Simd.Hot)]
    private void AddRows(ReadOnlySpan<int> rows, ReadOnlySpan<float> weights, Span<double> sums)
    {
        Span<Vector<float>> totals = stackalloc Vector<float>[_stride / Lanes];
        var products = MemoryMarshal.Cast<float, Vector<float>>(Products);
        for (int first = 0; first < totals.Length; first += Registers)
        {
            Vector<float> s0 = default,
                s1 = default,
                s2 = default,
                s3 = default,
                s4 = default,
                s5 = default;
            for (int r = 0; r < rows.Length; r++)
            {
                var own = products.Slice(rows[r] * totals.Length + first, Registers);
                var weight = new Vector<float>(weights[r]);
                s0 = Vector.MultiplyAddEstimate(weight, own[0], s0);
                s1 = Vector.MultiplyAddEstimate(weight, own[1], s1);
                s2 = Vector.MultiplyAddEstimate(weight, own[2], s2);
                s3 = Vector.MultiplyAddEstimate(weight, own[3], s3);
                s4 = Vector.MultiplyAddEstimate(weight, own[4], s4);
                s5 = Vector.MultiplyAddEstimate(weight, own[5], s5);
            }

            var part = totals.Slice(first, Registers);
            (part[0], part[1], part[2], part[3], part[4], part[5]) = (s0, s1, s2, s3, s4, s5);
        }

        var kernel = new WidenKernel(Floats(totals), sums);
        Simd.OverRows(sums.Length, ref kernel);
    }

    /// <summary>Adds floats to doubles.</summary>
    private readonly ref struct WidenKernel(Span<float> floats, Span<double> sums) : IKernel
    {
        private readonly ref float _floats = ref floats[0];
        private readonly ref double _sums = ref sums[0];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            for (nuint i = from; i < to; i += T.Count)
                T.Store(T.Load(in _sums, i) + T.Load(in _floats, i), ref _sums, i);
        }
    }

    /// <summary>The pairs of one of b's columns with those before it.</summary>
    private readonly struct Job(SampledPairProducts sample, int block) : IJob
    {
        /// <summary>Odd multipliers that scatter the pairs and the blocks over the thresholds.</summary>
        private const uint PairStep = 2654435761,
            BlockStep = 40503;

        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            Span<int> rows = stackalloc int[Height];
            Span<float> weights = stackalloc float[Height];
            int columns = sample._block.LeftColumns;
            for (int l = 0; l < chunk; l++)
            {
                int pair = SymmetricMatrix.Index(chunk, l),
                    place = (int)(((uint)pair * PairStep + (uint)block * BlockStep) % (uint)(Thresholds.Length - Height)),
                    count = sample.Draw(chunk, l, Thresholds.AsSpan(place, Height), rows, weights);
                if (count > 0)
                    sample.AddRows(rows[..count], weights, sample._sums.AsSpan(pair * sample._width, columns * (columns + 1) / 2));
            }
        }
    }
}
