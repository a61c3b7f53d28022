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
        _stack,
        _rows;

    /// <summary>The part being factored, and each column's place in it; −1 outside.</summary>
    private readonly int[] _chosen,
        _places;
    private readonly double[] _values,
        _work;
    private readonly Column[] _columns;
    private readonly RisingSet.Room _patternRoom;
    private readonly List<int> _dependent = [];

    /// <summary>The elimination tree from the top down, which only null vectors need.</summary>
    private int[] _firstChildren = [],
        _nextSiblings = [];
    private int _size;

    private SparseLdl(SparseSymmetric matrix, int[] starts, double work)
    {
        int n = matrix.Size;
        (_matrix, _starts, Work) = (matrix, starts, work);
        (_stack, _chosen, _places) = (new int[n], new int[n], new int[n]);
        (_columns, _work, _patternRoom) = (new Column[n], new double[n], new(n));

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

            _columns[k].InversePivot = 1 / pivot;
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
            _columns[k].InversePivot = pivot > Dependence * diagonal ? 1 / pivot : 0;
            if (_columns[k].InversePivot == 0)
                _dependent.Add(_chosen[k]);
        }

        Vectors.Reserve(ref _firstChildren, _size).Fill(-1);
        Vectors.Reserve(ref _nextSiblings, _size);
        for (int k = 0; k < _size && _dependent.Count > 0; k++)
        {
            if (_columns[k].Count == 0)
                continue;
            int parent = Parent(_columns[k]);
            (_nextSiblings[k], _firstChildren[parent]) = (_firstChildren[parent], k);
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
                for (int e = _columns[k].Start, end = e + _columns[k].Count; e < end && _rows[e] <= root; e++)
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
            SubtractColumn(_columns[k], y[k]);
        x.Clear();
        for (int k = y.Length - 1; k >= 0; k--)
        {
            double entry = y[k] * _columns[k].InversePivot - DotColumn(_columns[k]);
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
                (_chosen[k], _columns[k]) = (column, new(_starts[column], Count: 0, InversePivot: 0));
        }
    }

    /// <summary>Solves for row k of L, appends it to the columns, and returns what is left of the pivot.</summary>
    [MethodImpl(Simd.Hot)]
    private double Eliminate(int k, double pivot)
    {
        var above = _matrix.Starts[_chosen[k]]..(_matrix.Starts[_chosen[k] + 1] - 1);
        ReadOnlySpan<int> rows = _matrix.Rows.AsSpan(above),
            places = _places;
        if (rows.IsEmpty)
            return pivot;

        ReadOnlySpan<double> values = _matrix.Values.AsSpan(above);
        Span<double> work = _work;
        var pattern = new RisingSet(_patternRoom);
        for (int e = 0; e < rows.Length; e++)
        {
            if (places[rows[e]] is >= 0 and int i)
            {
                work[i] += values[e];
                pattern.Add(i);
            }
        }

        for (int i = pattern.TakeLeast(); i >= 0; i = pattern.TakeLeast())
        {
            ref var column = ref _columns[i];
            double entry = work[i],
                multiplier = entry * column.InversePivot;
            work[i] = 0;
            if (column.Count > 0)
            {
                pattern.Add(Parent(column));
                SubtractColumn(column, entry);
            }

            pivot -= multiplier * entry;
            int end = column.Start + column.Count++;
            (_rows[end], _values[end]) = (k, multiplier);
        }

        return pivot;
    }

    /// <summary>A column's parent in the elimination tree is its first row.</summary>
    private int Parent(in Column column) => _rows[column.Start];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double DotColumn(in Column column)
    {
        ReadOnlySpan<int> rows = _rows.AsSpan(column.Start, column.Count);
        ReadOnlySpan<double> values = _values.AsSpan(column.Start, rows.Length),
            work = _work;
        if (HasNoGap(rows))
            return Vectors.Dot(values, work[rows[0]..]);
        double sum = 0;
        for (int e = 0; e < rows.Length; e++)
            sum += values[e] * work[rows[e]];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SubtractColumn(in Column column, double factor)
    {
        ReadOnlySpan<int> rows = _rows.AsSpan(column.Start, column.Count);
        ReadOnlySpan<double> values = _values.AsSpan(column.Start, rows.Length);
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

    /// <summary>Where a column of L stands in the rows and values, how many entries it has so far, and its entry of D⁻¹.</summary>
    private record struct Column(int Start, int Count, double InversePivot);
}
