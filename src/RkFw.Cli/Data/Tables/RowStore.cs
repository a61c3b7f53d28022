using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw.Cli;

/// <summary>
/// Collects rows, however many come, and turns them into a column-major matrix. They wait in native memory, in bands of
/// columns that are given back one by one as the matrix fills, so that the numbers are never all held twice.
/// </summary>
internal sealed unsafe class RowStore(int columns) : IDisposable
{
    private const int Bands = 4;
    private readonly Band[] _bands =
    [
        .. Enumerable.Range(0, Bands).Select(i => new Band(columns * i / Bands, columns * (i + 1) / Bands)).Where(band => band.Width > 0),
    ];

    public int Rows { get; private set; }

    public void Add(ReadOnlySpan<double> row)
    {
        foreach (var band in _bands)
            band.Add(Rows, row);
        Rows++;
    }

    public DenseMatrix ToMatrix()
    {
        double[] values = GC.AllocateUninitializedArray<double>(Rows * columns, pinned: true);
        HugePages.Advise(values);
        foreach (var band in _bands)
        {
            band.CopyTo(values, Rows);
            band.Dispose();
        }

        return DenseMatrix.FromColumnMajor(values, Rows, columns);
    }

    public void Dispose() => Array.ForEach(_bands, band => band.Dispose());

    private sealed class Band(int start, int end) : IDisposable
    {
        private const int Tile = 64;
        private readonly int _rowsInBlock = Math.Max(8, HugePages.Size / sizeof(double) / Math.Max(1, end - start));
        private readonly List<nint> _blocks = [];
        private Task<nint>? _next;

        public int Width => end - start;

        public void Add(int index, ReadOnlySpan<double> row)
        {
            if (index % _rowsInBlock == 0)
            {
                // From the second block on the file is large, and another thread has the system clear each next one meanwhile.
                _blocks.Add(_next?.GetAwaiter().GetResult() ?? Allocate());
                _next =
                    index == 0
                        ? null
                        : Task.Run(() =>
                        {
                            nint block = Allocate();
                            HugePages.Advise(Span(block));
                            Span(block).Clear();
                            return block;
                        });
            }

            row[start..end].CopyTo(Block(_blocks.Count - 1)[(index % _rowsInBlock * Width)..]);
        }

        public void CopyTo(double[] matrix, int rows) =>
            Parallel.For(0, Math.Min(2, Width), half =>
                CopyTo(matrix, rows, Width * half / Math.Min(2, Width), Width * (half + 1) / Math.Min(2, Width))
            );

        /// <summary>Transposes a few rows at a time, so that they stay in the cache for all of their columns.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void CopyTo(double[] matrix, int rows, int fromColumn, int toColumn)
        {
            for (int first = 0, count, width = Width; first < rows; first += count)
            {
                var tile = Block(first / _rowsInBlock)[(first % _rowsInBlock * width)..];
                count = Math.Min(Tile, Math.Min(rows - first, tile.Length / width));
                for (int j = fromColumn; j < toColumn; j++)
                {
                    var column = matrix.AsSpan((start + j) * rows + first, count);
                    for (int i = 0; i < column.Length; i++)
                        column[i] = tile[i * width + j];
                }
            }
        }

        public void Dispose()
        {
            if (Interlocked.Exchange(ref _next, null) is { IsFaulted: false } unused)
                _blocks.Add(unused.GetAwaiter().GetResult());
            _blocks.ForEach(block => NativeMemory.AlignedFree((void*)block));
            _blocks.Clear();
        }

        private nint Allocate() =>
            (nint)NativeMemory.AlignedAlloc(Math.Max(HugePages.Size, (nuint)(_rowsInBlock * Width) * sizeof(double)), HugePages.Size);

        private Span<double> Span(nint block) => new((void*)block, Math.Max(HugePages.Size / sizeof(double), _rowsInBlock * Width));

        private Span<double> Block(int index) => Span(_blocks[index])[..(_rowsInBlock * Width)];
    }
}
