using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw.Data;

/// <summary>Collects rows of (index, value) and makes a sparse matrix with a column for each index that occurs.</summary>
internal sealed class SparseBuilder
{
    private readonly Dictionary<int, int> _slotOf = [];
    private readonly List<int> _lastRowOf = [];
    private readonly List<int> _slots = [],
        _rowStarts = [0];
    private readonly List<double> _values = [];
    private int _row = 1;

    public IEnumerable<int> Indices => _slotOf.Keys;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int index, double value, long line)
    {
        int slot = Slot(index);
        if (_lastRowOf[slot] == _row)
            throw new TableException($"{Mention.Line(line)}: feature {index} is given twice. Keep one of them.");
        if (_values.Count == Limits.Numbers)
            throw Limits.TooManyNumbers(Mention.Line(line));

        _lastRowOf[slot] = _row;
        _slots.Add(slot);
        _values.Add(value);
    }

    public void EndRow(bool keep)
    {
        _row++;
        if (keep)
            _rowStarts.Add(_values.Count);
        CollectionsMarshal.SetCount(_slots, _rowStarts[^1]);
        CollectionsMarshal.SetCount(_values, _rowStarts[^1]);
    }

    /// <summary>The matrix with a column for each of these rising indices, among which are all that occur.</summary>
    public SparseMatrix Build(int[] indices)
    {
        int[] columnOf = new int[_slotOf.Count],
            starts = new int[indices.Length + 1],
            rows = new int[_values.Count];
        foreach (var (index, slot) in _slotOf)
            columnOf[slot] = Array.BinarySearch(indices, index);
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
            slot = _lastRowOf.Count;
            _lastRowOf.Add(0);
        }

        return slot;
    }
}
