using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Solves with a quadratic programme's matrix plus a diagonal that makes it quasi-definite, so that any order of elimination will do.</summary>
internal sealed class KktSystem
{
    /// <summary>About ten seconds a factor. A problem that needs more is left to the hull of atoms.</summary>
    private const double MostWork = 2e10;

    private readonly int[] _order;
    private readonly SparseSymmetric _permuted;
    private readonly SparseLdl? _factor;
    private readonly bool[] _isChosen;
    private readonly double[] _shifts,
        _given,
        _solution,
        _residual;

    public KktSystem(SparseSymmetric matrix)
        : this(matrix, MinimumDegree.Order(matrix), MostWork) { }

    public KktSystem(SparseSymmetric matrix, int[] order, double mostWork)
    {
        _order = order;
        _permuted = Permute(matrix, _order);
        _factor = SparseLdl.For(_permuted, mostWork);
        int n = matrix.Size;
        (_isChosen, _shifts, _given, _solution, _residual) = (new bool[n], new double[n], new double[n], new double[n], new double[n]);
    }

    public bool IsAffordable => _factor is not null;

    /// <inheritdoc cref="SparseLdl.Factor"/>
    [MethodImpl(Simd.Hot)]
    public int Factor(bool[] isChosen, double[] shifts)
    {
        for (int k = 0; k < _order.Length; k++)
            (_isChosen[k], _shifts[k]) = (isChosen[_order[k]], shifts[_order[k]]);
        return _factor!.Factor(_isChosen, _shifts);
    }

    /// <summary>Solves in the chosen entries, with at most so many steps of iterative refinement, and clears the others.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(double[] v, int refinements)
    {
        for (int k = 0; k < _order.Length; k++)
            _solution[k] = _given[k] = _isChosen[k] ? v[_order[k]] : 0;
        _factor!.Solve(_solution);

        double enough = 1e-13 * Vectors.LargestMagnitude(_given),
            last = double.PositiveInfinity;
        for (int step = 0; step < refinements; step++)
        {
            _permuted.Multiply(_solution, _residual);
            for (int k = 0; k < _order.Length; k++)
                _residual[k] = _isChosen[k] ? _given[k] - _residual[k] - _shifts[k] * _solution[k] : 0;

            double size = Vectors.LargestMagnitude(_residual);
            if (!(size > enough && size < last / 4))
                break;

            last = size;
            _factor.Solve(_residual);
            Vectors.AddScaled(_solution, 1, _residual);
        }

        for (int k = 0; k < _order.Length; k++)
            v[_order[k]] = _solution[k];
    }

    [MethodImpl(Simd.Hot)]
    private static SparseSymmetric Permute(SparseSymmetric matrix, int[] order)
    {
        var (starts, rows, values) = matrix;
        int[] places = new int[order.Length],
            newStarts = new int[order.Length + 1];
        for (int k = 0; k < order.Length; k++)
            places[order[k]] = k;
        for (int k = 0; k < order.Length; k++)
        {
            for (int e = starts[k]; e < starts[k + 1]; e++)
                newStarts[Math.Max(places[k], places[rows[e]]) + 1]++;
        }

        for (int k = 0; k < order.Length; k++)
            newStarts[k + 1] += newStarts[k];

        var permuted = new SparseSymmetric(newStarts, new int[rows.Length], new double[rows.Length]);
        int[] next = [.. newStarts];
        for (int k = 0; k < order.Length; k++)
        {
            for (int e = starts[k]; e < starts[k + 1]; e++)
            {
                int column = Math.Max(places[k], places[rows[e]]),
                    at = rows[e] == k ? newStarts[column + 1] - 1 : next[column]++;
                (permuted.Rows[at], permuted.Values[at]) = (Math.Min(places[k], places[rows[e]]), values[e]);
            }
        }

        return permuted;
    }
}
