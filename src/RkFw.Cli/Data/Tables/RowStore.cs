using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw.Cli;

/// <summary>
/// Collects rows, however many come, and turns them into a column-major matrix. Its blocks are native memory and are
/// given back as the matrix fills, so the numbers are never held twice.
/// </summary>
internal sealed unsafe class RowStore(int columns) : IDisposable
{
    private readonly int _rowsInBlock = Math.Max(8, (1 << 17) / columns);
    private readonly Queue<nint> _blocks = [];
    private nint _last;

    public int Rows { get; private set; }

    public void Add(ReadOnlySpan<double> row)
    {
        if (Rows % _rowsInBlock == 0)
            _blocks.Enqueue(_last = (nint)NativeMemory.Alloc((nuint)_rowsInBlock * (nuint)columns, sizeof(double)));
        row.CopyTo(Block(_last).Slice(Rows++ % _rowsInBlock * columns, columns));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DenseMatrix ToMatrix()
    {
        double[] values = GC.AllocateUninitializedArray<double>(Rows * columns);
        for (int first = 0; first < Rows; first += _rowsInBlock)
        {
            var block = Block(_blocks.Peek());
            for (int j = 0; j < columns; j++)
            {
                var column = values.AsSpan(j * Rows + first, Math.Min(_rowsInBlock, Rows - first));
                for (int i = 0; i < column.Length; i++)
                    column[i] = block[i * columns + j];
            }

            NativeMemory.Free((void*)_blocks.Dequeue());
        }

        return DenseMatrix.FromColumnMajor(values, Rows, columns);
    }

    public void Dispose()
    {
        while (_blocks.TryDequeue(out nint block))
            NativeMemory.Free((void*)block);
    }

    private Span<double> Block(nint address) => new((void*)address, _rowsInBlock * columns);
}
