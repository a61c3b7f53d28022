using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw.Cli;

/// <summary>Collects rows of (index, value) and makes a sparse matrix with a column for each index that occurs.</summary>
internal sealed class SparseBuilder
{
    private readonly Dictionary<int, int> _slotOf = [];
    private readonly List<long> _lastLineOf = [];
    private readonly List<int> _slots = [],
        _rowStarts = [0];
    private readonly List<double> _values = [];

    public int Lowest { get; private set; } = int.MaxValue;

    public int Highest { get; private set; } = -1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int index, double value, long line)
    {
        int slot = Slot(index);
        if (_lastLineOf[slot] == line)
            throw new InputException($"line {line}: feature {index} is given twice. Keep one of them.");
        if (_values.Count == Limits.Numbers)
            throw DataFile.TooManyNumbers(line);

        (_lastLineOf[slot], Lowest, Highest) = (line, Math.Min(Lowest, index), Math.Max(Highest, index));
        _slots.Add(slot);
        _values.Add(value);
    }

    public void EndRow(bool keep)
    {
        if (keep)
            _rowStarts.Add(_values.Count);
        CollectionsMarshal.SetCount(_slots, _rowStarts[^1]);
        CollectionsMarshal.SetCount(_values, _rowStarts[^1]);
    }

    /// <summary>The matrix, and the index of each of its columns, rising.</summary>
    public SparseMatrix Build(int indexBase, out int[] indices)
    {
        // Features that never occur are all alike, but on a simplex one of them can take weight, so the first keeps its column.
        int absent = indexBase;
        while (_slotOf.ContainsKey(absent))
            absent++;
        if (absent < Highest || _slotOf.Count == 0)
            Slot(absent);

        indices = [.. _slotOf.Keys.Order()];
        int[] columnOf = new int[indices.Length],
            starts = new int[indices.Length + 1],
            rows = new int[_values.Count];
        for (int j = 0; j < indices.Length; j++)
            columnOf[_slotOf[indices[j]]] = j;
        foreach (int slot in _slots)
            starts[columnOf[slot] + 1]++;
        for (int j = 0; j < indices.Length; j++)
            starts[j + 1] += starts[j];

        double[] values = new double[_values.Count];
        int[] next = [.. starts];
        for (int row = 0, e = 0; row < _rowStarts.Count - 1; row++)
        {
            for (; e < _rowStarts[row + 1]; e++)
            {
                int place = next[columnOf[_slots[e]]]++;
                (values[place], rows[place]) = (_values[e], row);
            }
        }

        return SparseMatrix.FromCompressedColumns(values, rows, starts, _rowStarts.Count - 1, indices.Length);
    }

    private int Slot(int index)
    {
        ref int slot = ref CollectionsMarshal.GetValueRefOrAddDefault(_slotOf, index, out bool known);
        if (!known)
        {
            slot = _lastLineOf.Count;
            _lastLineOf.Add(0);
        }

        return slot;
    }
}
