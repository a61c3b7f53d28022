using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>
/// A factorisation LDLᵀ of a sparse matrix that is positive definite or quasi-definite, or of any principal part of it, in the matrix's
/// own order. It is the up-looking algorithm, which finds each row's pattern by a walk in the elimination tree.
/// </summary>
internal sealed class SparseLdl
{
    /// <summary>A column of L that is at least this long, and has no gap, is worth the vector kernel.</summary>
    private const int LongColumn = 12;

    /// <summary>A column is dependent if those before it leave less than this share of its square, which is well above a pivot's rounding.</summary>
    private const double Dependence = 1e-11;

    private readonly SparseSymmetric _matrix;
    private readonly int[] _starts,
        _counts,
        _parents,
        _marks,
        _stack,
        _rows;

    /// <summary>The part being factored, and each column's place in it; −1 outside.</summary>
    private readonly int[] _chosen,
        _places;
    private readonly double[] _values,
        _inversePivots,
        _work;
    private readonly List<int> _dependent = [];

    /// <summary>The elimination tree from the top down, which only null vectors need.</summary>
    private int[] _firstChildren = [],
        _nextSiblings = [];
    private int _size;

    private SparseLdl(SparseSymmetric matrix, int[] starts, double work)
    {
        int n = matrix.Size;
        (_matrix, _starts, Work) = (matrix, starts, work);
        (_counts, _parents, _marks, _stack, _chosen, _places) = (new int[n], new int[n], new int[n], new int[n], new int[n], new int[n]);
        (_inversePivots, _work) = (new double[n], new double[n]);

        // The factor of a part fills little of this room, and memory that is never touched costs nothing.
        (_rows, _values) = (GC.AllocateUninitializedArray<int>(starts[n]), GC.AllocateUninitializedArray<double>(starts[n]));
    }

    /// <summary>About how many multiplications a factor of the whole matrix takes.</summary>
    public double Work { get; }

    /// <summary>Makes room for the factors of a matrix, whose values may then change. Null if one would take more multiplications than given.</summary>
    [MethodImpl(Simd.Hot)]
    public static SparseLdl? For(SparseSymmetric matrix, double mostWork)
    {
        int n = matrix.Size;
        int[] parents = new int[n],
            marks = new int[n],
            starts = new int[n + 1];
        double work = 0;
        for (int k = 0; k < n && work <= mostWork; k++)
        {
            (parents[k], marks[k]) = (-1, k);
            for (int e = matrix.Starts[k]; e < matrix.Starts[k + 1]; e++)
            {
                for (int i = matrix.Rows[e]; marks[i] != k; i = parents[i])
                {
                    parents[i] = parents[i] < 0 ? k : parents[i];
                    marks[i] = k;
                    work += ++starts[i + 1];
                }
            }
        }

        for (int k = 0; k < n; k++)
            starts[k + 1] += starts[k];
        return work <= mostWork ? new(matrix, starts, work) : null;
    }

    /// <summary>Room for the factors of another matrix of the same pattern.</summary>
    public SparseLdl Sibling(SparseSymmetric matrix) => new(matrix, _starts, Work);

    /// <summary>Factors the chosen rows and columns, with something added to their diagonal.</summary>
    /// <param name="isChosen">Which those are; all if empty.</param>
    /// <param name="shifts">What to add. No pivot may be smaller than its shift or differ from it in sign, whatever rounding does.</param>
    /// <returns>How many pivots had to be replaced to keep that so. With any, the factor is only that of a matrix nearby.</returns>
    [MethodImpl(Simd.Hot)]
    public int Factor(ReadOnlySpan<bool> isChosen, ReadOnlySpan<double> shifts)
    {
        int replaced = 0;
        Choose(isChosen);
        for (int k = 0; k < _size; k++)
        {
            double diagonal = _matrix.Diagonal(_chosen[k]),
                shift = shifts[_chosen[k]],
                pivot = Eliminate(k, diagonal + shift);
            if (!(pivot / shift >= 0.5))
            {
                pivot = shift + Math.CopySign(1e-12 * Math.Abs(diagonal) + Math.Abs(pivot), shift);
                replaced++;
            }

            _inversePivots[k] = 1 / pivot;
        }

        return replaced;
    }

    /// <summary>Factors the chosen rows and columns of a Gram matrix. Returns those that depend on earlier ones, for which a solve gives 0.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<int> FactorSemidefinite(ReadOnlySpan<bool> isChosen)
    {
        Choose(isChosen);
        _dependent.Clear();
        for (int k = 0; k < _size; k++)
        {
            double diagonal = _matrix.Diagonal(_chosen[k]),
                pivot = Eliminate(k, diagonal);
            _inversePivots[k] = pivot > Dependence * diagonal ? 1 / pivot : 0;
            if (_inversePivots[k] == 0)
                _dependent.Add(_chosen[k]);
        }

        Vectors.Reserve(ref _firstChildren, _size).Fill(-1);
        Vectors.Reserve(ref _nextSiblings, _size);
        for (int k = 0; k < _size && _dependent.Count > 0; k++)
        {
            if (_parents[k] >= 0)
                (_nextSiblings[k], _firstChildren[_parents[k]]) = (_firstChildren[_parents[k]], k);
        }

        return CollectionsMarshal.AsSpan(_dependent);
    }

    /// <summary>Writes the entries of the null vector that is 1 in a dependent column and 0 after it, and returns how many there are.</summary>
    [MethodImpl(Simd.Hot)]
    public int NullVector(int dependent, Span<int> columns, Span<double> entries)
    {
        // Only the column's subtree takes part. Each of its entries follows from those above it.
        int root = _places[dependent],
            reached = 1,
            count = 0;
        (_stack[0], _work[root]) = (root, 1);
        for (int at = 0; at < reached; at++)
        {
            for (int k = _firstChildren[_stack[at]]; k >= 0; k = _nextSiblings[k])
            {
                double sum = 0;
                for (int e = _starts[_chosen[k]], end = e + _counts[k]; e < end && _rows[e] <= root; e++)
                    sum += _values[e] * _work[_rows[e]];
                (_stack[reached++], _work[k]) = (k, -sum);
            }
        }

        // An entry whose column adds so little is rounding.
        double least = 1e-18 * _matrix.Diagonal(dependent);
        foreach (int k in _stack.AsSpan(0, reached))
        {
            if (_work[k] != 0 && _work[k] * _work[k] * _matrix.Diagonal(_chosen[k]) >= least)
                (columns[count], entries[count++]) = (_chosen[k], _work[k]);
            _work[k] = 0;
        }

        return count;
    }

    /// <summary>Solves in the chosen entries, and clears the others. With ranges, back substitution clamps each entry as it finds it.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(Span<double> x, ReadOnlySpan<double> least = default, ReadOnlySpan<double> most = default)
    {
        var y = _work.AsSpan(0, _size);
        for (int k = 0; k < y.Length; k++)
            y[k] = x[_chosen[k]];
        for (int k = 0; k < y.Length; k++)
            SubtractColumn(k, y[k]);
        x.Clear();
        for (int k = y.Length - 1; k >= 0; k--)
        {
            double entry = y[k] * _inversePivots[k] - DotColumn(k);
            x[_chosen[k]] = y[k] = least.IsEmpty ? entry : double.ClampNative(entry, least[_chosen[k]], most[_chosen[k]]);
        }

        y.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasNoGap(ReadOnlySpan<int> rows) => rows.Length >= LongColumn && rows[^1] - rows[0] == rows.Length - 1;

    [MethodImpl(Simd.Hot)]
    private void Choose(ReadOnlySpan<bool> isChosen)
    {
        _size = 0;
        for (int column = 0; column < _places.Length; column++)
        {
            int k = _places[column] = isChosen.IsEmpty || isChosen[column] ? _size++ : -1;
            if (k >= 0)
                (_chosen[k], _parents[k], _marks[k], _counts[k]) = (column, -1, k, 0);
        }
    }

    /// <summary>Adds to row k's pattern the path up the tree from i, so that each column comes before its ancestors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PushPath(int i, int k, int top)
    {
        int length = 0;
        for (; _marks[i] != k; i = _parents[i])
        {
            _parents[i] = _parents[i] < 0 ? k : _parents[i];
            _marks[i] = k;
            _stack[length++] = i;
        }

        while (length > 0)
            _stack[--top] = _stack[--length];
        return top;
    }

    /// <summary>Solves for row k of L, appends it to the columns, and returns what is left of the pivot.</summary>
    [MethodImpl(Simd.Hot)]
    private double Eliminate(int k, double pivot)
    {
        var (starts, rows, values) = _matrix;
        int top = _stack.Length;
        for (int e = starts[_chosen[k]], last = starts[_chosen[k] + 1] - 1; e < last; e++)
        {
            if (_places[rows[e]] is >= 0 and int i)
            {
                _work[i] += values[e];
                top = _marks[i] == k ? top : PushPath(i, k, top);
            }
        }
        foreach (int i in _stack.AsSpan(top))
        {
            double entry = _work[i],
                multiplier = entry * _inversePivots[i];
            _work[i] = 0;
            SubtractColumn(i, entry);
            pivot -= multiplier * entry;
            int end = _starts[_chosen[i]] + _counts[i]++;
            (_rows[end], _values[end]) = (k, multiplier);
        }

        return pivot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double DotColumn(int i)
    {
        ReadOnlySpan<int> rows = _rows.AsSpan(_starts[_chosen[i]], _counts[i]);
        ReadOnlySpan<double> values = _values.AsSpan(_starts[_chosen[i]], rows.Length),
            work = _work;
        if (HasNoGap(rows))
            return Vectors.Dot(values, work[rows[0]..]);
        double sum = 0;
        for (int e = 0; e < rows.Length; e++)
            sum += values[e] * work[rows[e]];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SubtractColumn(int i, double factor)
    {
        ReadOnlySpan<int> rows = _rows.AsSpan(_starts[_chosen[i]], _counts[i]);
        ReadOnlySpan<double> values = _values.AsSpan(_starts[_chosen[i]], rows.Length);
        if (HasNoGap(rows))
        {
            Vectors.AddScaled(_work.AsSpan(rows[0]), -factor, values);
            return;
        }

        // A factor spends most of its time here. The rows are places that it gave out itself.
        ref double work = ref MemoryMarshal.GetArrayDataReference(_work);
        for (int e = 0; e < rows.Length; e++)
            Unsafe.Add(ref work, rows[e]) -= factor * values[e];
    }
}
