using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Adds a sum of outer products to a row-major matrix, a batch at a time, which is a matrix product whose factors come row by row.</summary>
internal sealed unsafe class OuterProducts : IDisposable
{
    /// <summary>A tile of the result has twelve registers: four rows, by three of the widest vectors.</summary>
    private const int Height = 4,
        Width = 24;

    /// <summary>A tile's stretch of so many right vectors takes half of the first-level cache.</summary>
    private const int Batch = 128;

    private readonly int _rows,
        _columns,
        _capacity;
    private readonly AlignedBuffer _left = new(),
        _right = new();

    /// <param name="rows">The length of a left vector.</param>
    /// <param name="columns">That of a right one.</param>
    /// <param name="products">How many there will be.</param>
    public OuterProducts(int rows, int columns, int products)
    {
        (_rows, _columns, _capacity) = (rows, columns, Math.Min(Batch, products));
        _left.Reserve((rows + Height) * _capacity);
        _right.Reserve((columns + Width) * _capacity);
    }

    public int Capacity => _capacity;

    /// <summary>Stores one product of a batch, tile by tile. Threads may store different ones at once.</summary>
    [MethodImpl(Simd.Hot)]
    public void Set(int index, ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        Pack(left, Height, _left.Span[(index * Height)..]);
        Pack(right, Width, _right.Span[(index * Width)..]);
    }

    /// <summary>Adds the batch's first products.</summary>
    public void AddTo(Span<double> result, int count)
    {
        int chunks = Workers.Chunks((long)result.Length * count / 8, (_rows + Height - 1) / Height / 16);
        fixed (double* written = result)
            Workers.For(chunks, new Job(this, new(written, result.Length), count, chunks));
    }

    public void Dispose()
    {
        _left.Dispose();
        _right.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Pack(ReadOnlySpan<double> vector, int size, Span<double> packed)
    {
        int start = 0;
        for (; start + size <= vector.Length; start += size)
            vector.Slice(start, size).CopyTo(packed[(start * _capacity)..]);
        if (start == vector.Length)
            return;
        var last = packed.Slice(start * _capacity, size);
        last.Clear();
        vector[start..].CopyTo(last);
    }

    private readonly struct Job(OuterProducts products, Pinned result, int count, int chunks) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var (top, height) = Workers.Share(products._rows, chunk, chunks, Height);
            int columns = products._columns,
                capacity = products._capacity;
            Span<double> edge = stackalloc double[Height * Width];
            for (int j = 0; j < columns; j += Width)
            {
                for (int i = top; i < top + height; i += Height)
                {
                    // A tile that overhangs the matrix is summed apart.
                    int rows = Math.Min(Height, top + height - i),
                        width = Math.Min(Width, columns - j);
                    bool isWhole = rows == Height && width == Width;
                    if (!isWhole)
                        edge.Clear();
                    var kernel = new Kernel(
                        ref products._left.Span[i * capacity],
                        ref products._right.Span[j * capacity],
                        count,
                        ref isWhole ? ref result.Span[i * columns + j] : ref edge[0],
                        isWhole ? columns : Width
                    );
                    Simd.OverRows(Width, ref kernel);
                    for (int row = 0; row < rows && !isWhole; row++)
                        Vectors.AddScaled(result.Span[((i + row) * columns + j)..], 1, edge.Slice(row * Width, width));
                }
            }
        }
    }

    private readonly ref struct Kernel(ref double left, ref double right, int count, ref double tile, int stride) : IKernel
    {
        private readonly ref double _left = ref left,
            _right = ref right,
            _tile = ref tile;

        [MethodImpl(Simd.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            for (nuint j = from, n = T.Count; j < to; j += 3 * n)
            {
                T zero = default;
                var (a0, a1, a2, b0, b1, b2) = (zero, zero, zero, zero, zero, zero);
                var (c0, c1, c2, d0, d1, d2) = (zero, zero, zero, zero, zero, zero);
                ref double left = ref _left,
                    right = ref Unsafe.Add(ref _right, j);
                for (int rest = count; rest > 0; rest--, left = ref Unsafe.Add(ref left, Height), right = ref Unsafe.Add(ref right, Width))
                {
                    T r0 = T.Load(in right, 0),
                        r1 = T.Load(in right, n),
                        r2 = T.Load(in right, 2 * n),
                        factor = T.All(left);
                    (a0, a1, a2) = (T.MultiplyAdd(factor, r0, a0), T.MultiplyAdd(factor, r1, a1), T.MultiplyAdd(factor, r2, a2));
                    factor = T.All(Unsafe.Add(ref left, 1));
                    (b0, b1, b2) = (T.MultiplyAdd(factor, r0, b0), T.MultiplyAdd(factor, r1, b1), T.MultiplyAdd(factor, r2, b2));
                    factor = T.All(Unsafe.Add(ref left, 2));
                    (c0, c1, c2) = (T.MultiplyAdd(factor, r0, c0), T.MultiplyAdd(factor, r1, c1), T.MultiplyAdd(factor, r2, c2));
                    factor = T.All(Unsafe.Add(ref left, 3));
                    (d0, d1, d2) = (T.MultiplyAdd(factor, r0, d0), T.MultiplyAdd(factor, r1, d1), T.MultiplyAdd(factor, r2, d2));
                }

                Add(a0, a1, a2, j);
                Add(b0, b1, b2, j + (nuint)stride);
                Add(c0, c1, c2, j + 2 * (nuint)stride);
                Add(d0, d1, d2, j + 3 * (nuint)stride);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Add<T>(T first, T second, T third, nuint at)
            where T : struct, ILanes<T>
        {
            T.Store(T.Load(in _tile, at) + first, ref _tile, at);
            T.Store(T.Load(in _tile, at + T.Count) + second, ref _tile, at + T.Count);
            T.Store(T.Load(in _tile, at + 2 * T.Count) + third, ref _tile, at + 2 * T.Count);
        }
    }
}
