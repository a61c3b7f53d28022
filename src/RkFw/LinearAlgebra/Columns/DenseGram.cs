using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Forms LᵀDR a block of rows at a time, so that the data is read from memory once.</summary>
internal static unsafe class DenseGram
{
    /// <summary>Four stretches of this length take half of the first-level cache.</summary>
    private const int Block = 512;

    /// <summary>So many left columns stay in the second-level cache while the right ones stream past.</summary>
    private const int Band = 16;

    /// <summary>An odd number of cache lines spreads the stretches over the cache's sets.</summary>
    private const int Stride = Block + 8;

    /// <summary>Adds each entry whose left index is at least its right index. Both lists rise in index.</summary>
    /// <param name="left">The columns of L.</param>
    /// <param name="right">The columns of R.</param>
    /// <param name="d">The weight of each row used.</param>
    /// <param name="rows">The rows to use; null for all.</param>
    /// <param name="gram">Where to add.</param>
    public static void Add(
        ArraySegment<ScaledColumn> left,
        ArraySegment<ScaledColumn> right,
        ReadOnlySpan<double> d,
        int[]? rows,
        SymmetricMatrix gram
    )
    {
        if (left.Count == 0 || right.Count == 0)
            return;

        bool packs = rows is not null;
        foreach (var column in right.AsSpan())
            packs |= column.Centre != 0 || !column.Line.IsContiguousDoubles;

        double[] packed = packs ? Pool.Rent(checked(right.Count * Stride + 7)) : [];
        int band = left.Count >= 4 * Band ? Band : 4,
            bands = (left.Count + band - 1) / band;
        fixed (
            double* weights = d,
                pinned = packed
        )
        {
            int aligned = packs ? packed.Length - Simd.Aligned(packed).Length : 0;
            for (int first = 0; first < d.Length; first += Block)
            {
                int length = Math.Min(Block, d.Length - first);
                var stretch = new Stretch(rows, first, length, packs ? new(packed, aligned) : null);
                int chunks = Workers.Chunks(4L * right.Count * length, right.Count);
                if (packs)
                    Workers.For(chunks, new PackJob(right, stretch, chunks));
                bool share = (long)left.Count * right.Count * length > 200_000;
                Workers.For(bands, new BandJob(left, right, stretch, new(weights + first, length), gram, band), share);
            }
        }

        Pool.Return(packed);
    }

    private readonly record struct Stretch(int[]? Rows, int First, int Length, Line? Packed)
    {
        public void Read(in ScaledColumn column, Span<double> result)
        {
            if (Rows is null)
                column.Line.Read(First, column.Centre, result);
            else
                column.Line.Read(Rows.AsSpan(First, Length), column.Centre, result);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Span<double> Of(ReadOnlySpan<ScaledColumn> columns, int position)
        {
            position = Math.Min(position, columns.Length - 1);
            return Packed is { } packed
                ? Unsafe.As<double[]>(packed.Values).AsSpan(packed.Start + position * Stride, Length)
                : Unsafe.As<double[]>(columns[position].Line.Values).AsSpan(columns[position].Line.Start + First, Length);
        }
    }

    private readonly struct PackJob(ArraySegment<ScaledColumn> right, Stretch stretch, int chunks) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var (start, count) = Workers.Share(right.Count, chunk, chunks, 1);
            for (int j = start; j < start + count; j++)
                stretch.Read(right[j], stretch.Of(right, j));
        }
    }

    private readonly struct BandJob(
        ArraySegment<ScaledColumn> left,
        ArraySegment<ScaledColumn> right,
        Stretch stretch,
        Pinned d,
        SymmetricMatrix gram,
        int band
    ) : IJob
    {
        [MethodImpl(Simd.Hot)]
        [SkipLocalsInit]
        public void Run(int chunk)
        {
            ReadOnlySpan<ScaledColumn> own = left.AsSpan(chunk * band, Math.Min(band, left.Count - chunk * band)),
                others = right;
            var scratch = Simd.Aligned(stackalloc double[Band * Stride + 7]);
            for (int i = 0; i < own.Length; i++)
            {
                var weighted = scratch.Slice(i * Stride, stretch.Length);
                stretch.Read(own[i], weighted);
                Vectors.Multiply(weighted, d.Span, weighted);
            }

            var panel = new Panel(scratch, own.Length, stretch.Length, Stride);
            for (int j = 0; j < others.Length && others[j].Index <= own[^1].Index; j += 4)
            {
                var four = new FourVectors<double>(
                    ref stretch.Of(others, j)[0],
                    ref stretch.Of(others, j + 1)[0],
                    ref stretch.Of(others, j + 2)[0],
                    ref stretch.Of(others, j + 3)[0]
                );
                var across = others.Slice(j, Math.Min(4, others.Length - j));
                for (int top = 0; top < own.Length; top += 4)
                {
                    var down = own.Slice(top, Math.Min(4, own.Length - top));
                    if (down[^1].Index >= across[0].Index)
                        Store(GramKernels.SixteenDots(panel.Four(top), four, stretch.Length), down, across);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Store(InlineArray16<double> sums, ReadOnlySpan<ScaledColumn> down, ReadOnlySpan<ScaledColumn> across)
        {
            for (int i = 0; i < down.Length; i++)
            {
                var row = gram.Row(down[i].Index);
                for (int l = 0; l < across.Length && across[l].Index < row.Length; l++)
                    row[across[l].Index] += down[i].Factor * across[l].Factor * sums[4 * i + l];
            }
        }
    }
}
