using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Solves with a quadratic programme's matrix plus a diagonal that makes it quasi-definite, so that any order of elimination will do.</summary>
internal sealed class KktSystem
{
    /// <summary>About ten seconds a factor. A problem that needs more is left to the hull of atoms.</summary>
    private const double MostWork = 2e10;

    /// <summary>A precise factor takes about ten times as long, so it is kept to a second.</summary>
    private const double MostPreciseWork = 2e8;

    private readonly int[] _order;
    private readonly SparseSymmetric _permuted;
    private readonly SparseLdl? _factor;
    private PreciseLdl? _precise;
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
        _permuted = matrix.Permuted(_order);
        _factor = SparseLdl.For(_permuted, mostWork);
        int n = matrix.Size;
        (_isChosen, _shifts, _given, _solution, _residual) = (new bool[n], new double[n], new double[n], new double[n], new double[n]);
    }

    public bool IsAffordable => _factor is not null;

    /// <summary>Gives the factors, from the next on, twice the digits. False if that would take too long.</summary>
    public bool TryMakePrecise()
    {
        if (_factor?.Work <= MostPreciseWork)
            _precise ??= new(_permuted);
        return _precise is not null;
    }

    /// <inheritdoc cref="SparseLdl.Factor"/>
    [MethodImpl(Simd.Hot)]
    public int Factor(bool[] isChosen, double[] shifts)
    {
        for (int k = 0; k < _order.Length; k++)
            (_isChosen[k], _shifts[k]) = (isChosen[_order[k]], shifts[_order[k]]);
        return _precise?.Factor(_isChosen, _shifts) ?? _factor!.Factor(_isChosen, _shifts);
    }

    /// <summary>Solves in the chosen entries, with at most so many steps of iterative refinement, and clears the others.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(double[] v, int refinements)
    {
        for (int k = 0; k < _order.Length; k++)
            _solution[k] = _given[k] = _isChosen[k] ? v[_order[k]] : 0;
        if (_precise is null)
            Refine(refinements);
        else
            _precise.Solve(_solution);
        for (int k = 0; k < _order.Length; k++)
            v[_order[k]] = _solution[k];
    }

    [MethodImpl(Simd.Hot)]
    private void Refine(int refinements)
    {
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
    }
}
