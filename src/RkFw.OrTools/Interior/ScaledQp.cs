using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// A quadratic programme in units that suit its solvers: the least of ½xᵀQx + cᵀx, where w = (x, Ax) lies within bounds. Its matrix
/// [Q Aᵀ; A 0] is numbered as w is.
/// </summary>
internal sealed class ScaledQp
{
    private const int RuizPasses = 4;

    /// <summary>What one unit of each entry of w is to the user, and one unit of the objective.</summary>
    private readonly double[] _units;
    private double _costUnit = 1;

    /// <param name="constraints">The rows and bounds.</param>
    /// <param name="hessian">Q; null for none.</param>
    /// <param name="costs">c.</param>
    [MethodImpl(Simd.Hot)]
    public ScaledQp(Constraints constraints, SparseSymmetric? hessian, ReadOnlySpan<double> costs)
    {
        var rows = constraints.Rows;
        Variables = costs.Length;
        double[] variableUnits = hessian is null
            ? constraints.Units
            : Scaling.Units([.. rows, .. AsRows(hessian, costs)], constraints.Columns);
        _units = [.. variableUnits, .. rows.Select(row => Scaling.UnitOf(row, variableUnits))];
        Matrix = Assemble(rows, hessian, Variables);
        Costs = [.. costs, .. new double[rows.Length]];
        Lower = [.. constraints.Bounds.Lower, .. rows.Select(row => row.Lower)];
        Upper = [.. constraints.Bounds.Upper, .. rows.Select(row => row.Upper)];

        double[] factors = [.. _units.Select((unit, k) => k < Variables ? unit : 1 / unit)];
        Rescale(factors);
        NormaliseCosts();
        for (int pass = 0; pass < RuizPasses && hessian is not null; pass++)
        {
            FindRuizFactors(factors);
            Rescale(factors);
            for (int k = 0; k < Size; k++)
                _units[k] = k < Variables ? _units[k] * factors[k] : _units[k] / factors[k];
        }

        TensorPrimitives.Divide<double>(Lower, _units, Lower);
        TensorPrimitives.Divide<double>(Upper, _units, Upper);
    }

    public int Variables { get; }

    public int Size => _units.Length;

    public SparseSymmetric Matrix { get; }

    /// <summary>c, and then a 0 for each row.</summary>
    public double[] Costs { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>
    /// The user's x and multipliers, from a vector that holds x and then each row's multiplier with its sign reversed, as the matrix
    /// has it.
    /// </summary>
    public (double[] X, double[] Multipliers) Unscale(ReadOnlySpan<double> v)
    {
        double[] x = new double[Variables],
            multipliers = new double[Size - Variables];
        Vectors.Multiply(v[..Variables], _units, x);
        for (int i = 0; i < multipliers.Length; i++)
            multipliers[i] = -v[Variables + i] * _costUnit / _units[Variables + i];
        return (x, multipliers);
    }

    /// <summary>The costs and the roots of the curvatures scale as a row's entries do, and tie together variables that share no row.</summary>
    private static IEnumerable<Row> AsRows(SparseSymmetric hessian, ReadOnlySpan<double> costs)
    {
        double[][] dense =
        [
            [.. costs],
            [.. Enumerable.Range(0, hessian.Size).Select(j => Math.Sqrt(Math.Abs(hessian.Diagonal(j))))],
        ];
        return dense.Select(entries => new Row(
            "",
            0,
            0,
            [.. Enumerable.Range(0, entries.Length).Where(j => entries[j] != 0)],
            Array.FindAll(entries, entry => entry != 0)
        ));
    }

    [MethodImpl(Simd.Hot)]
    private static SparseSymmetric Assemble(Row[] rows, SparseSymmetric? hessian, int variables)
    {
        int first = hessian?.Rows.Length ?? variables;
        int[] starts = new int[variables + rows.Length + 1],
            indices = new int[first + rows.Sum(row => row.Indices.Length + 1)];
        double[] values = new double[indices.Length];
        for (int j = 0; j < variables; j++)
            (starts[j + 1], indices[j]) = (hessian?.Starts[j + 1] ?? j + 1, j);
        hessian?.Rows.CopyTo(indices, 0);
        hessian?.Values.CopyTo(values, 0);
        for (int k = variables; k < starts.Length - 1; k++)
        {
            var row = rows[k - variables];
            row.Indices.CopyTo(indices, starts[k]);
            row.Values.CopyTo(values, starts[k]);
            starts[k + 1] = starts[k] + row.Indices.Length + 1;
            indices[starts[k + 1] - 1] = k;
        }

        return new(starts, indices, values);
    }

    [MethodImpl(Simd.Hot)]
    private void Rescale(double[] factors)
    {
        var (starts, rows, values) = Matrix;
        for (int k = 0; k < Size; k++)
        {
            Costs[k] *= factors[k];
            for (int e = starts[k]; e < starts[k + 1]; e++)
                values[e] *= factors[k] * factors[rows[e]];
        }
    }

    /// <summary>Brings the geometric mean of the costs and curvatures that are not 0 to 1.</summary>
    private void NormaliseCosts()
    {
        double logs = 0,
            count = 0;
        for (int j = 0; j < Variables; j++)
        {
            double size = Math.Max(Math.Abs(Costs[j]), Matrix.Diagonal(j));
            (logs, count) = size > 0 ? (logs + Math.ILogB(size), count + 1) : (logs, count);
        }

        _costUnit = Math.ScaleB(1, (int)(logs / Math.Max(1, count)));
        var curvatures = Matrix.Values.AsSpan(0, Matrix.Starts[Variables]);
        TensorPrimitives.Divide(curvatures, _costUnit, curvatures);
        TensorPrimitives.Divide<double>(Costs, _costUnit, Costs);
    }

    /// <summary>Ruiz's equilibration: the inverse root of each column's largest entry, as a power of two so that scaling rounds nothing.</summary>
    [MethodImpl(Simd.Hot)]
    private void FindRuizFactors(double[] factors)
    {
        var (starts, rows, values) = Matrix;
        Array.Clear(factors);
        for (int k = 0; k < Size; k++)
        {
            for (int e = starts[k]; e < starts[k + 1]; e++)
            {
                double size = Math.Abs(values[e]);
                factors[k] = double.MaxNative(factors[k], size);
                factors[rows[e]] = double.MaxNative(factors[rows[e]], size);
            }
        }

        for (int k = 0; k < Size; k++)
            factors[k] = factors[k] > 0 ? Math.ScaleB(1, -Math.ILogB(factors[k]) / 2) : 1;
    }
}
