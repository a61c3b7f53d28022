using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw.Data;

/// <summary>
/// Collects rows, however many come, and turns them into a column-major matrix. They wait in native memory, in bands of
/// columns that are given back one by one as the matrix fills, so that the numbers are never all held twice.
/// </summary>
internal sealed unsafe class RowStore(int columns, bool isSingle, bool hasSpareCore) : IDisposable
{
    private const int Bands = 4;
    private readonly float[] _narrowed = new float[isSingle ? columns : 0];
    private readonly Band[] _bands =
    [
        .. Enumerable
            .Range(0, Bands)
            .Select(i => new Band(
                (int)((long)columns * i / Bands),
                (int)((long)columns * (i + 1) / Bands),
                isSingle ? sizeof(float) : sizeof(double),
                hasSpareCore
            ))
            .Where(band => band.Width > 0),
    ];

    public int Rows { get; private set; }

    /// <summary>Stores as many of the row's entries as there are columns.</summary>
    public void Add(ReadOnlySpan<double> row)
    {
        if (isSingle)
            TensorPrimitives.ConvertTruncating<double, float>(row[..columns], _narrowed);
        var bytes = isSingle ? MemoryMarshal.AsBytes(_narrowed.AsSpan()) : MemoryMarshal.AsBytes(row);
        foreach (var band in _bands)
            band.Add(Rows, bytes);
        Rows++;
    }

    /// <summary>For a store of no columns.</summary>
    public void AddEmpty(int rows) => Rows += rows;

    public void RemoveLast() => Rows--;

    /// <summary>The entries, column after column, as the floats or doubles that they were stored as.</summary>
    /// <param name="places">Where each stored column goes.</param>
    /// <param name="width">How many columns the result has. Those that no stored one goes to hold anything.</param>
    public T[] ToColumns<T>(int[] places, int width)
        where T : unmanaged
    {
        T[] values = GC.AllocateUninitializedArray<T>(Rows * width);
        foreach (var band in _bands)
        {
            band.CopyTo(values, Rows, places);
            band.Dispose();
        }

        return values;
    }

    public void Dispose() => Array.ForEach(_bands, band => band.Dispose());

    private sealed class Band(int start, int end, int entrySize, bool hasSpareCore) : IDisposable
    {
        private const int Tile = 64;

        /// <summary>A block this large is mapped by the allocator, and so goes back to the system when it is freed.</summary>
        private const int BlockBytes = 2 << 20;
        private readonly int _rowsInBlock = Math.Max(8, BlockBytes / entrySize / Math.Max(1, end - start));
        private readonly List<nint> _blocks = [];

        /// <summary>The block that was last written, which spares each row two divisions.</summary>
        private (nint Block, long FirstRow, long EndRow) _current;

        public int Width => end - start;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int index, ReadOnlySpan<byte> row)
        {
            if (index < _current.FirstRow || index >= _current.EndRow)
                TurnTo(index / _rowsInBlock);

            int size = Width * entrySize;
            row.Slice(start * entrySize, size).CopyTo(new((void*)(_current.Block + (nint)(index - _current.FirstRow) * size), size));
        }

        public void CopyTo<T>(T[] matrix, int rows, int[] places)
            where T : unmanaged
        {
            int parts = Math.Min(hasSpareCore ? 2 : 1, Width);
            Parallel.For(0, parts, part => CopyTo(matrix, rows, places, Width * part / parts, Width * (part + 1) / parts));
        }

        /// <summary>Transposes a few rows at a time, so that they stay in the cache for all of their columns.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void CopyTo<T>(T[] matrix, int rows, int[] places, int fromColumn, int toColumn)
            where T : unmanaged
        {
            for (int first = 0, count, width = Width; first < rows; first += count)
            {
                var tile = MemoryMarshal.Cast<byte, T>(Span(_blocks[first / _rowsInBlock]))[(first % _rowsInBlock * width)..];
                count = Math.Min(Tile, Math.Min(rows - first, tile.Length / width));
                for (int j = fromColumn; j < toColumn; j++)
                {
                    var column = matrix.AsSpan(places[start + j] * rows + first, count);
                    for (int i = 0; i < column.Length; i++)
                        column[i] = tile[i * width + j];
                }
            }
        }

        public void Dispose()
        {
            _blocks.ForEach(block => NativeMemory.Free((void*)block));
            _blocks.Clear();
            _current = default;
        }

        private void TurnTo(int block)
        {
            if (block == _blocks.Count)
                _blocks.Add((nint)NativeMemory.Alloc((nuint)(_rowsInBlock * Width * entrySize)));

            _current = (_blocks[block], (long)block * _rowsInBlock, (block + 1L) * _rowsInBlock);
        }

        private Span<byte> Span(nint block) => new((void*)block, _rowsInBlock * Width * entrySize);
    }
}
