using System.Globalization;
using Google.OrTools.LinearSolver;
using Native = Google.OrTools.LinearSolver.Solver;

namespace RkFw;

/// <summary>
/// The constraints in a native solver, whose costs change from call to call. The solvers' tolerances are absolute, so rows, small
/// variables and costs are scaled on the way in, by powers of two, and answers on the way out.
/// </summary>
internal sealed class Programme : IDisposable
{
    /// <summary>The largest cost as the solver sees it. With a tolerance of 1e-9, costs count down to about 1e-13 of the largest.</summary>
    private const double LargestCost = 8192;

    private const string LinearSettings =
        "use_preprocessing:false cost_scaling:NO_COST_SCALING change_status_to_imprecise:false "
        + "primal_feasibility_tolerance:1e-11 dual_feasibility_tolerance:1e-9";

    private const string IntegerSettings =
        "numerics/feastol = 1e-9\nnumerics/dualfeastol = 1e-9\nlimits/gap = 0\nmisc/catchctrlc = FALSE\n";

    private static int s_alive;

    private readonly Native _solver;
    private readonly Google.OrTools.LinearSolver.Objective _objective;
    private readonly Column[] _columns;
    private readonly Variable[] _variables;
    private readonly Constraint[] _rows;
    private readonly double[] _units,
        _rowUnits;
    private readonly bool _isInteger;
    private double _costUnit = 1;

    /// <param name="constraints">The constraints.</param>
    /// <param name="isInteger">Whether integer variables are kept whole.</param>
    /// <param name="sizes">The largest magnitude that each variable can have, as far as it is known.</param>
    public Programme(Constraints constraints, bool isInteger, double[] sizes)
    {
        _isInteger = isInteger;
        _columns = constraints.Columns;
        _solver = Native.CreateSolver(isInteger ? "SCIP" : "GLOP");
        Interlocked.Increment(ref s_alive);
        _solver.SetSolverSpecificParametersAsString(isInteger ? IntegerSettings : LinearSettings);
        _objective = _solver.Objective();
        _units = [.. _columns.Zip(sizes, (column, size) => column.IsInteger ? 1 : PowerOfTwo(Math.Min(1, size)))];
        _variables =
        [
            .. _columns.Zip(_units, (column, unit) =>
                _solver.MakeVar(column.Lower / unit, column.Upper / unit, isInteger && column.IsInteger, "")
            ),
        ];
        _rowUnits =
        [
            .. constraints.Rows.Select(row =>
                PowerOfTwo(row.Indices.Zip(row.Values, (j, value) => Math.Abs(value) * _units[j]).DefaultIfEmpty().Max())
            ),
        ];
        _rows = [.. constraints.Rows.Zip(_rowUnits, Add)];
    }

    /// <summary>How many native solvers have been made and not released.</summary>
    public static int Alive => s_alive;

    /// <summary>How many simplex steps the last solve took.</summary>
    public long Pivots => _solver.Iterations();

    /// <summary>What an integer solve has proved that the least cost is above, less what its tolerance may hide of each unit moved.</summary>
    public double ProvedBound(double[] widths) =>
        (_objective.BestBound() - 1e-9 * widths.Zip(_units, (width, unit) => width / unit).Sum()) * _costUnit;

    /// <param name="costs">What to minimise.</param>
    /// <param name="deadline">When to stop early.</param>
    /// <param name="leeway">How far above the least an integer solve may stop.</param>
    public Native.ResultStatus Solve(ReadOnlySpan<double> costs, Deadline deadline = default, double leeway = 0)
    {
        double largest = 0;
        for (int j = 0; j < costs.Length; j++)
            largest = Math.Max(largest, Math.Abs(costs[j]) * _units[j]);
        _costUnit = Math.Max(PowerOfTwo(largest) / LargestCost, double.Epsilon);
        for (int j = 0; j < costs.Length; j++)
            _objective.SetCoefficient(_variables[j], costs[j] / _costUnit * _units[j]);
        if (_isInteger)
        {
            double allowed = Math.Min(leeway / _costUnit, 1e15);
            _solver.SetSolverSpecificParametersAsString(
                string.Create(CultureInfo.InvariantCulture, $"{IntegerSettings}limits/absgap = {allowed}\n")
            );
        }

        // A limit of 0 means none. A request to stop is lost if the solver has not yet begun, so it is repeated.
        _solver.SetTimeLimit(deadline.Remaining is { } left ? (long)Math.Max(1, left.TotalMilliseconds) : 0);
        using var ended = new ManualResetEventSlim();
        using var watch = deadline.Cancellation.Register(() => ThreadPool.QueueUserWorkItem(_ => InterruptUntil(ended)));
        var status = _solver.Solve();
        lock (ended)
            ended.Set();
        deadline.Cancellation.ThrowIfCancellationRequested();
        return status;
    }

    public void ReadPoint(Span<double> x)
    {
        for (int j = 0; j < x.Length; j++)
        {
            double value = Math.Clamp(_variables[j].SolutionValue() * _units[j], _columns[j].Lower, _columns[j].Upper);
            x[j] = _isInteger && _columns[j].IsInteger ? Math.Round(value) : value;
        }
    }

    public void ReadMultipliers(Span<double> multipliers)
    {
        for (int i = 0; i < multipliers.Length; i++)
            multipliers[i] = _rows[i].DualValue() / _rowUnits[i] * _costUnit;
    }

    /// <summary>Lets the rows be broken at a price, and returns those that keep the price above 0: together they cannot hold.</summary>
    public int[] FindConflict()
    {
        _objective.Clear();
        foreach (var row in _rows)
        {
            foreach (int sign in new[] { -1, 1 })
            {
                var breach = _solver.MakeNumVar(0, double.PositiveInfinity, "");
                row.SetCoefficient(breach, sign);
                _objective.SetCoefficient(breach, 1);
            }
        }

        bool isSolved = _solver.Solve() == Native.ResultStatus.OPTIMAL;
        return [.. Enumerable.Range(0, _rows.Length).Where(i => isSolved && Math.Abs(_rows[i].DualValue()) > 1e-9)];
    }

    public void Dispose()
    {
        _solver.Dispose();
        Interlocked.Decrement(ref s_alive);
    }

    private static double PowerOfTwo(double size) => size > 0 ? Math.ScaleB(1, Math.ILogB(size)) : 1;

    private void InterruptUntil(ManualResetEventSlim ended)
    {
        while (true)
        {
            lock (ended)
            {
                if (ended.IsSet)
                    return;
                _solver.InterruptSolve();
            }

            Thread.Sleep(10);
        }
    }

    private Constraint Add(Row row, double unit)
    {
        var constraint = _solver.MakeConstraint(row.Lower / unit, row.Upper / unit);
        foreach (var (j, value) in row.Indices.Zip(row.Values))
            constraint.SetCoefficient(_variables[j], value * _units[j] / unit);
        return constraint;
    }
}
