using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>
/// A factorisation LDLᵀ of a sparse matrix that is positive definite or quasi-definite, or of any principal part of it, in the matrix's
/// own order. It is the up-looking algorithm, which finds each row's pattern by a walk in the elimination tree.
/// </summary>
internal sealed class SparseLdl
{
    /// <summary>A column is dependent if those before it leave less than this share of its square, which is well above a pivot's rounding.</summary>
    private const double Dependence = 1e-11;

    private readonly SparseSymmetric _matrix;
    private readonly SparseTriangle _triangle;
    private readonly RowPanel _panel;
    private readonly int[] _starts;

    /// <summary>The part being factored, and each column's place in it; −1 outside.</summary>
    private readonly int[] _chosen,
        _places;
    private readonly double[] _work;
    private readonly List<int> _dependent = [];

    /// <summary>The elimination tree from the top down, and the queue of a walk in it, which only null vectors need.</summary>
    private int[] _firstChildren = [],
        _nextSiblings = [],
        _queue = [];
    private int _size;

    private SparseLdl(SparseSymmetric matrix, int[] starts, double work)
    {
        int n = matrix.Size;
        (_matrix, _starts, Work) = (matrix, starts, work);
        (_chosen, _places, _work) = (new int[n], new int[n], new double[n]);
        _triangle = new(n, starts[n]);
        _panel = new(_triangle, n);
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
    public int Factor(ReadOnlySpan<bool> isChosen, ReadOnlySpan<double> shifts)
    {
        var rule = new KeepSigns(this, shifts);
        Eliminate(isChosen, ref rule);
        return rule.Replaced;
    }

    /// <summary>Factors the chosen rows and columns of a Gram matrix. Returns those that depend on earlier ones, for which a solve gives 0.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<int> FactorSemidefinite(ReadOnlySpan<bool> isChosen)
    {
        _dependent.Clear();
        var rule = new SkipDependent(this);
        Eliminate(isChosen, ref rule);

        Vectors.Reserve(ref _firstChildren, _size).Fill(-1);
        Vectors.Reserve(ref _nextSiblings, _size);
        Vectors.Reserve(ref _queue, _size);
        for (int k = 0; k < _size && _dependent.Count > 0; k++)
        {
            if (_triangle.Parent(k) is >= 0 and int parent)
                (_nextSiblings[k], _firstChildren[parent]) = (_firstChildren[parent], k);
        }

        return CollectionsMarshal.AsSpan(_dependent);
    }

    /// <summary>Writes the entries of the null vector that is 1 in a dependent column and 0 after it, and returns how many there are.</summary>
    [MethodImpl(Simd.Hot)]
    public int NullVector(int dependent, Span<int> columns, Span<double> entries)
    {
        // Only the column's subtree takes part. Each of its entries follows from those above it.
        var (rows, values) = (_triangle.Rows, _triangle.Values);
        int root = _places[dependent],
            reached = 1,
            count = 0;
        (_queue[0], _work[root]) = (root, 1);
        for (int at = 0; at < reached; at++)
        {
            for (int k = _firstChildren[_queue[at]]; k >= 0; k = _nextSiblings[k])
            {
                double sum = 0;
                for (int e = _triangle.Columns[k].Start, end = e + _triangle.Columns[k].Count; e < end && rows[e] <= root; e++)
                    sum += values[e] * _work[rows[e]];
                (_queue[reached++], _work[k]) = (k, -sum);
            }
        }

        // An entry whose column adds so little is rounding.
        double least = 1e-18 * _matrix.Diagonal(dependent);
        foreach (int k in _queue.AsSpan(0, reached))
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
            _triangle.SubtractColumn(k, y[k], y);
        x.Clear();
        for (int k = y.Length - 1; k >= 0; k--)
        {
            double entry = y[k] * _triangle.Columns[k].InversePivot - _triangle.DotColumn(k, y);
            x[_chosen[k]] = y[k] = least.IsEmpty ? entry : double.ClampNative(entry, least[_chosen[k]], most[_chosen[k]]);
        }

        y.Clear();
    }

    [MethodImpl(Simd.Hot)]
    private void Choose(ReadOnlySpan<bool> isChosen)
    {
        _size = 0;
        for (int column = 0; column < _places.Length; column++)
        {
            int k = _places[column] = isChosen.IsEmpty || isChosen[column] ? _size++ : -1;
            if (k >= 0)
                (_chosen[k], _triangle.Columns[k]) = (column, new(_starts[column], Count: 0, InversePivot: 0));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Eliminate<TRule>(ReadOnlySpan<bool> isChosen, scoped ref TRule rule)
        where TRule : IPivotRule, allows ref struct
    {
        Choose(isChosen);
        var (starts, rows, values) = _matrix;
        for (int first = 0; first < _size; first += RowPanel.Height)
        {
            for (int k = first; k < Math.Min(_size, first + RowPanel.Height); k++)
            {
                var entries = starts[_chosen[k]]..starts[_chosen[k] + 1];
                _panel.Load(k - first, rows.AsSpan(entries), values.AsSpan(entries), _places);
            }

            _panel.Eliminate(first, ref rule);
        }
    }

    private ref struct KeepSigns(SparseLdl factor, ReadOnlySpan<double> shifts) : IPivotRule
    {
        private readonly ReadOnlySpan<double> _shifts = shifts;

        public int Replaced { get; private set; }

        public double InversePivot(int k, double pivot)
        {
            double shift = _shifts[factor._chosen[k]];
            pivot += shift;
            if (pivot / shift >= 0.5)
                return 1 / pivot;

            Replaced++;
            return 1 / (shift + Math.CopySign(1e-12 * Math.Abs(factor._matrix.Diagonal(factor._chosen[k])) + Math.Abs(pivot), shift));
        }
    }

    private readonly struct SkipDependent(SparseLdl factor) : IPivotRule
    {
        public double InversePivot(int k, double pivot)
        {
            if (pivot > Dependence * factor._matrix.Diagonal(factor._chosen[k]))
                return 1 / pivot;

            factor._dependent.Add(factor._chosen[k]);
            return 0;
        }
    }
}
