using System.Globalization;
using Google.OrTools.LinearSolver;
using Native = Google.OrTools.LinearSolver.Solver;

namespace RkFw;

/// <summary>
/// The constraints in a native solver, whose costs change from call to call. The solvers' tolerances are absolute, so rows,
/// variables and costs are scaled on the way in, by powers of two, and answers on the way out.
/// </summary>
internal sealed class Programme : IDisposable
{
    /// <summary>The largest cost as each solver sees it. With their tolerances, costs then count down to about 1e-13 of the largest.</summary>
    private const double LargestLinearCost = 1 << 13,
        LargestIntegerCost = 1 << 20;

    private const string LinearSettings =
        "use_preprocessing:false cost_scaling:NO_COST_SCALING change_status_to_imprecise:false " + "dual_feasibility_tolerance:1e-9";

    /// <summary>The rows' tolerances, in turn. Some files' rows agree only to their printed digits, and are empty at the first.</summary>
    private static readonly string[] PrimalTolerances = ["1e-11", "1e-9", "1e-7"];

    /// <summary>The limit of a call that has none of its own.</summary>
    private static readonly TimeSpan LongestCall = TimeSpan.FromHours(1);

    /// <summary>
    /// When a check of its simplex fails, SCIP tightens that tolerance a thousandfold, and below 1e-10 the simplex complains on standard
    /// error. So the dual tolerance leaves room, and the primal check is left to <see cref="Constraints.Hold"/>.
    /// </summary>
    private const string IntegerSettings =
        "numerics/feastol = 1e-9\nlp/checkprimfeas = FALSE\nnumerics/dualfeastol = 1e-7\nlimits/gap = 0\nmisc/catchctrlc = FALSE\ndisplay/verblevel = 0\n";

    private static int s_alive;

    private readonly Native _solver;
    private readonly Google.OrTools.LinearSolver.Objective _objective;
    private readonly Column[] _columns;
    private readonly Variable[] _variables;
    private readonly Constraint[] _rows;
    private readonly double[] _units,
        _rowUnits;
    private readonly bool _isInteger;
    private double _costUnit = 1,
        _extent = double.PositiveInfinity;
    private int _tolerance;

    /// <param name="constraints">The constraints.</param>
    /// <param name="isInteger">Whether integer variables are kept whole.</param>
    /// <param name="box">Bounds on the variables, as far as they are known.</param>
    public Programme(Constraints constraints, bool isInteger, Bounds box)
    {
        _isInteger = isInteger;
        _columns = constraints.Columns;
        _solver = Native.CreateSolver(isInteger ? "SCIP" : "GLOP");
        Interlocked.Increment(ref s_alive);

        _objective = _solver.Objective();
        double UnitOf(Column column, int j) =>
            column.IsInteger
                ? 1
                : Math.Min(
                    constraints.Units[j],
                    Scaling.PowerOfTwo(Math.Min(Math.Max(Math.Abs(box.Lower[j]), Math.Abs(box.Upper[j])), double.MaxValue))
                );
        _units = [.. _columns.Select(UnitOf)];
        _variables =
        [
            .. _columns.Zip(_units, (column, unit) =>
                _solver.MakeVar(column.Lower / unit, column.Upper / unit, isInteger && column.IsInteger, "")
            ),
        ];
        _rowUnits = Array.ConvertAll(constraints.Rows, row => Scaling.UnitOf(row, _units));
        _rows = [.. constraints.Rows.Zip(_rowUnits, Add)];
    }

    /// <summary>How many native solvers have been made and not released.</summary>
    public static int Alive => s_alive;

    /// <summary>How many simplex steps the last solve took.</summary>
    public long Pivots => _solver.Iterations();

    /// <summary>What an integer solve has proved that the least cost is above, less what its tolerance may hide of each unit moved.</summary>
    public double ProvedBound(double[] widths) =>
        (_objective.BestBound() - 1e-7 * widths.Zip(_units, (width, unit) => width / unit).Sum()) * _costUnit;

    /// <param name="costs">What to minimise.</param>
    /// <param name="deadline">When to stop early.</param>
    /// <param name="oracleTolerance">How far above the least an integer solve may stop.</param>
    public Native.ResultStatus Solve(ReadOnlySpan<double> costs, Deadline deadline = default, double oracleTolerance = 0)
    {
        double largest = 0;
        for (int j = 0; j < costs.Length; j++)
            largest = Math.Max(largest, Math.Abs(costs[j]) * _units[j]);
        _costUnit = Math.Max(Scaling.PowerOfTwo(largest) / (_isInteger ? LargestIntegerCost : LargestLinearCost), double.Epsilon);
        for (int j = 0; j < costs.Length; j++)
            _objective.SetCoefficient(_variables[j], costs[j] / _costUnit * _units[j]);
        if (_isInteger)
        {
            return Run(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{IntegerSettings}limits/absgap = {Math.Min(oracleTolerance / _costUnit, 1e15)}\n"
                ),
                deadline
            );
        }

        for (; ; _tolerance++)
        {
            var status = RunLinear(deadline);
            if (status is not (Native.ResultStatus.INFEASIBLE or Native.ResultStatus.ABNORMAL) || _tolerance == PrimalTolerances.Length - 1)
                return status;
        }
    }

    /// <summary>Keeps each variable within some distance of 0 as well.</summary>
    public void Truncate(double extent)
    {
        for (int j = 0; j < _columns.Length && extent != _extent; j++)
            _variables[j].SetBounds(Math.Max(_columns[j].Lower, -extent) / _units[j], Math.Min(_columns[j].Upper, extent) / _units[j]);
        _extent = extent;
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
    /// <returns>Null if the solver failed. Otherwise its point is the one that breaks the rows least.</returns>
    public int[]? FindConflict(Deadline deadline)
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

        bool isSolved = RunLinear(deadline) == Native.ResultStatus.OPTIMAL;
        return isSolved ? [.. Enumerable.Range(0, _rows.Length).Where(i => Math.Abs(_rows[i].DualValue()) > 1e-9)] : null;
    }

    public void Dispose()
    {
        _solver.Dispose();
        Interlocked.Decrement(ref s_alive);
    }

    /// <summary>The simplex method seldom needs three steps for each row and variable, so one that takes twenty is cycling.</summary>
    private Native.ResultStatus RunLinear(Deadline deadline) =>
        Run(
            $"{LinearSettings} primal_feasibility_tolerance:{PrimalTolerances[_tolerance]} max_number_of_iterations:{1000 + 20L * (_rows.Length + _columns.Length)}",
            deadline
        );

    private Native.ResultStatus Run(string settings, Deadline deadline)
    {
        if (!_solver.SetSolverSpecificParametersAsString(settings))
            throw new InvalidOperationException($"This version of OR-Tools does not take the settings '{settings}'.");

        // A limit of 0 would mean none. A request to stop is lost if the solver has not yet begun, so it is repeated.
        _solver.SetTimeLimit((long)Math.Max(1, (deadline.Remaining ?? LongestCall).TotalMilliseconds));
        using var ended = new ManualResetEventSlim();
        using var watch = deadline.Cancellation.Register(() => ThreadPool.QueueUserWorkItem(_ => InterruptUntil(ended)));
        var status = _solver.Solve();
        lock (ended)
            ended.Set();
        deadline.Cancellation.ThrowIfCancellationRequested();
        return status;
    }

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
