using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// A <see cref="SparseLdl"/> with twice the digits. A chain of n second differences has a condition number of n², which the factor squares, so
/// beyond a few thousand rows doubles keep nothing of its long modes.
/// </summary>
internal sealed class PreciseLdl
{
    private readonly SparseSymmetric _matrix;

    /// <summary>L, row after row. Each row's columns rise.</summary>
    private readonly int[] _starts,
        _columns;
    private readonly DoubleDouble[] _values,
        _inversePivots,
        _work;

    [MethodImpl(Simd.Hot)]
    public PreciseLdl(SparseSymmetric matrix)
    {
        int n = matrix.Size;
        int[] parents = new int[n],
            marks = new int[n];
        List<int> columns = [];
        (_matrix, _starts) = (matrix, new int[n + 1]);
        for (int k = 0; k < n; k++)
        {
            (parents[k], marks[k]) = (-1, k);
            for (int e = matrix.Starts[k]; e < matrix.Starts[k + 1]; e++)
            {
                for (int i = matrix.Rows[e]; marks[i] != k; i = parents[i])
                {
                    (parents[i], marks[i]) = (parents[i] < 0 ? k : parents[i], k);
                    columns.Add(i);
                }
            }

            columns.Sort(_starts[k], columns.Count - _starts[k], null);
            _starts[k + 1] = columns.Count;
        }

        (_columns, _values, _inversePivots, _work) = (
            [.. columns],
            new DoubleDouble[columns.Count],
            new DoubleDouble[n],
            new DoubleDouble[n]
        );
    }

    /// <inheritdoc cref="SparseLdl.Factor"/>
    [MethodImpl(Simd.Hot)]
    public int Factor(bool[] isChosen, double[] shifts)
    {
        var (starts, rows, entries) = _matrix;
        int replaced = 0;
        for (int k = 0; k < isChosen.Length; k++)
        {
            for (int e = starts[k]; e < starts[k + 1] - 1 && isChosen[k]; e++)
                _work[rows[e]] = new(entries[e]);

            var pivot = new DoubleDouble(shifts[k]) - new DoubleDouble(-_matrix.Diagonal(k));
            for (int e = _starts[k]; e < _starts[k + 1]; e++)
            {
                int i = _columns[e];
                var entry = _work[i] = LessRow(i, _work[i]);
                _values[e] = entry * _inversePivots[i];
                pivot -= _values[e] * entry;
            }

            for (int e = _starts[k]; e < _starts[k + 1]; e++)
                _work[_columns[e]] = default;
            bool isSpoilt = isChosen[k] && !(pivot.High / shifts[k] >= 0.5);
            replaced += isSpoilt ? 1 : 0;
            _inversePivots[k] = !isChosen[k] ? default : (isSpoilt ? new(shifts[k] - pivot.High) : pivot).Inverse();
        }

        return replaced;
    }

    /// <summary>Solves in the chosen entries, and clears the others.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(double[] x)
    {
        var (work, values, columns) = (_work, _values, _columns);
        for (int k = 0; k < x.Length; k++)
            work[k] = LessRow(k, new(x[k]));
        for (int k = 0; k < x.Length; k++)
            work[k] *= _inversePivots[k];
        for (int k = x.Length - 1; k >= 0; k--)
        {
            var entry = work[k];
            for (int e = _starts[k]; e < _starts[k + 1]; e++)
                work[columns[e]] -= values[e] * entry;
            (x[k], work[k]) = (entry.High + entry.Low, default);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private DoubleDouble LessRow(int row, DoubleDouble sum)
    {
        for (int e = _starts[row]; e < _starts[row + 1]; e++)
        {
            if (_work[_columns[e]] is { High: not 0 } entry)
                sum -= _values[e] * entry;
        }

        return sum;
    }
}
