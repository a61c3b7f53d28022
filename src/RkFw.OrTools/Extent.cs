using static Google.OrTools.LinearSolver.Solver;

namespace RkFw;

/// <summary>Proof that the constraints, with integers relaxed, are neither empty nor unbounded: a vertex, and a finite box round them.</summary>
internal sealed class Extent
{
    /// <summary>Bounds that rows imply are widened by this share of their terms, for rounding and the solver's tolerance.</summary>
    private const double Safety = 1e-7;

    private readonly Constraints _constraints;

    public Extent(Constraints constraints)
    {
        _constraints = constraints;
        Lower = [.. constraints.Columns.Select(column => column.Lower)];
        Upper = [.. constraints.Columns.Select(column => column.Upper)];
        Vertex = new double[Lower.Length];
        Array.ForEach(constraints.Rows, Tighten);

        using var programme = new Programme(constraints, isInteger: false, Sizes);
        if (programme.Solve(new double[Lower.Length]) != ResultStatus.OPTIMAL)
            throw new ArgumentException($"The polytope is empty: {DescribeConflict(programme.FindConflict())}.");
        programme.ReadPoint(Vertex);
        Close(programme);
    }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public double[] Vertex { get; }

    public double[] Sizes => [.. Lower.Zip(Upper, (lower, upper) => Math.Max(Math.Abs(lower), Math.Abs(upper)))];

    private string DescribeConflict(int[] rows)
    {
        const int MostNamed = 8;
        string names = string.Join(", ", rows.Take(MostNamed).Select(i => _constraints.Rows[i].Name));
        return rows.Length switch
        {
            0 => "no point meets all the constraints",
            1 => $"row {names} cannot hold within the variables' bounds",
            _ =>
                $"rows {names}{(rows.Length > MostNamed ? $" and {rows.Length - MostNamed} more" : "")} cannot hold together within the variables' bounds",
        };
    }

    /// <summary>No term can rise above its least by more than the row has room for, nor fall below its greatest.</summary>
    private void Tighten(Row row)
    {
        foreach (int sign in new[] { 1, -1 })
        {
            double[] values = Array.ConvertAll(row.Values, value => sign * value),
                least = [.. row.Indices.Zip(values, (j, value) => value == 0 ? 0 : value * (value > 0 ? Lower[j] : Upper[j]))];
            double limit = sign > 0 ? row.Upper : -row.Lower,
                room = limit - least.Sum() + Safety * (Math.Abs(limit) + least.Sum(Math.Abs));
            if (!double.IsFinite(room) || room < 0)
                continue;
            foreach (var (j, value) in row.Indices.Zip(values))
            {
                if (value > 0)
                    Upper[j] = Math.Min(Upper[j], Lower[j] + room / value);
                else if (value < 0)
                    Lower[j] = Math.Max(Lower[j], Upper[j] + room / value);
            }
        }
    }

    /// <summary>One programme gives each free variable a lower bound, and one more gives all that are open on a side the other bound.</summary>
    private void Close(Programme programme)
    {
        int n = Lower.Length;
        for (int j = 0; j < n; j++)
        {
            if (double.IsFinite(Lower[j]) || double.IsFinite(Upper[j]))
                continue;
            double[] lowest = Extreme(programme, Unit(j, 1)) ?? throw Unbounded(j, 1);
            Lower[j] = lowest[j] - Safety * lowest.Max(Math.Abs);
        }

        int[] open = [.. Enumerable.Range(0, n).Where(j => !double.IsFinite(Upper[j] - Lower[j]))];
        if (open.Length == 0)
            return;
        double[] costs = new double[n];
        foreach (int j in open)
            costs[j] = double.IsFinite(Lower[j]) ? -1 : 1;
        if (Extreme(programme, costs) is not { } far)
        {
            int culprit = open.FirstOrDefault(j => Extreme(programme, Unit(j, costs[j])) is null, open[0]);
            throw Unbounded(culprit, costs[culprit]);
        }

        double reach = open.Sum(j => costs[j] < 0 ? far[j] - Lower[j] : Upper[j] - far[j]) * (1 + Safety) + Safety * far.Max(Math.Abs);
        foreach (int j in open)
        {
            if (costs[j] < 0)
                Upper[j] = Lower[j] + reach;
            else
                Lower[j] = Upper[j] - reach;
        }
    }

    private double[] Unit(int j, double cost)
    {
        double[] costs = new double[Lower.Length];
        costs[j] = cost;
        return costs;
    }

    /// <summary>The constraints are known to have a point, so a programme with no optimum is unbounded.</summary>
    private static double[]? Extreme(Programme programme, double[] costs)
    {
        if (programme.Solve(costs) != ResultStatus.OPTIMAL)
            return null;
        double[] x = new double[costs.Length];
        programme.ReadPoint(x);
        return x;
    }

    private ArgumentException Unbounded(int j, double cost) =>
        new(
            $"The polytope is unbounded: variable {_constraints.Columns[j].Name} can {(cost > 0 ? "fall" : "grow")} without limit. Give it a bound."
        );
}
