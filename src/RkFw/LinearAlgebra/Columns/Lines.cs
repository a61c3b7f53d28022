using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Some contiguous lines of one length, all of doubles or all of floats.</summary>
internal interface ILineSet
{
    int Count { get; }

    ScaledColumn this[int position] { get; }
}

/// <summary>Products with any choice of lines, four at a time and shared between threads.</summary>
internal static unsafe class Lines
{
    /// <summary>result[index] ← result[index] + factor × line · v, for each line.</summary>
    public static void AddDots<TEntry, TSet>(TSet set, ReadOnlySpan<double> v, Span<double> result)
        where TSet : struct, ILineSet
    {
        int chunks = Workers.Chunks((long)set.Count * v.Length, set.Count / 4);
        fixed (
            double* read = v,
                written = result
        )
        {
            Workers.For(chunks, new DotsJob<TEntry, TSet>(set, new(read, v.Length), new(written, result.Length), chunks));
        }
    }

    /// <summary>resultⱼ ← line j · v, for the chosen lines among those that fill an array.</summary>
    public static void Dots<TEntry>(TEntry[] values, int length, ReadOnlySpan<int> chosen, ReadOnlySpan<double> v, Span<double> result)
    {
        foreach (int j in chosen)
            result[j] = 0;
        fixed (int* indices = chosen)
            AddDots<TEntry, Chosen>(new(values, length, indices, chosen.Length), v[..length], result);
    }

    /// <summary>result ← result + Σ weights[index] × factor × line. Lines of weight 0 are not read.</summary>
    public static void AddCombination<TEntry, TSet>(TSet set, ReadOnlySpan<double> weights, Span<double> result)
        where TSet : struct, ILineSet
    {
        int chunks = Workers.Stretches(Math.Min(set.Count, Vectors.CountNonZero(weights)), result.Length);
        fixed (
            double* read = weights,
                written = result
        )
        {
            Workers.For(chunks, new CombinationJob<TEntry, TSet>(set, new(read, weights.Length), new(written, result.Length), chunks));
        }
    }

    /// <summary>The columns of a row-major array, one after another.</summary>
    public static TEntry[] Transpose<TEntry>(TEntry[] values, int rows, int columns)
    {
        const int Tile = 64;
        var transposed = GC.AllocateUninitializedArray<TEntry>(values.Length);
        for (int top = 0; top < rows; top += Tile)
        {
            for (int j = 0; j < columns; j++)
            {
                for (int i = top; i < Math.Min(rows, top + Tile); i++)
                    transposed[j * rows + i] = values[i * columns + j];
            }
        }

        return transposed;
    }

    /// <summary>All the lines that fill an array.</summary>
    public readonly struct Every(Array values, int length) : ILineSet
    {
        public int Count => values.Length / length;

        public ScaledColumn this[int position] => new(position, 1, new(values, position * length));
    }

    private readonly struct Chosen(Array values, int length, int* indices, int count) : ILineSet
    {
        public int Count => count;

        public ScaledColumn this[int position] => new(indices[position], 1, new(values, indices[position] * length));
    }

    private readonly struct DotsJob<TEntry, TSet>(TSet set, Pinned v, Pinned result, int chunks) : IJob
        where TSet : struct, ILineSet
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            // One line of each quarter, so that neighbouring lines make four unbroken streams.
            var (start, count) = Workers.Share(set.Count, chunk, chunks, 4);
            int quarter = (count + 3) / 4;
            InlineArray4<Line> lines = default;
            for (int offset = 0; offset < quarter; offset++)
            {
                for (int i = 0; i < 4; i++)
                    lines[i] = set[start + Math.Min(count - 1, offset + i * quarter)].Line;
                var sums = LineKernels.FourDots<TEntry>(lines, v.Span);
                for (int i = 0; i < 4 && offset + i * quarter < count; i++)
                {
                    var column = set[start + offset + i * quarter];
                    result.Span[column.Index] += column.Factor * sums[i];
                }
            }
        }
    }

    private readonly struct CombinationJob<TEntry, TSet>(TSet set, Pinned weights, Pinned result, int chunks) : IJob
        where TSet : struct, ILineSet
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var (start, length) = Workers.Share(result.Span.Length, chunk, chunks, 8);
            InlineArray4<Line> lines = default;
            InlineArray4<double> factors = default;
            for (int j = 0, held = 0, count = set.Count; j < count; j++)
            {
                var column = set[j];
                double factor = weights.Span[column.Index] * column.Factor;
                if (factor != 0)
                    (lines[held], factors[held++]) = (column.Line, factor);
                if (held == 4 || (held > 0 && j == count - 1))
                {
                    for (; held < 4; held++)
                        (lines[held], factors[held]) = (lines[0], 0);
                    LineKernels.AddFour<TEntry>(lines, factors, start, result.Span.Slice(start, length));
                    held = 0;
                }
            }
        }
    }
}
