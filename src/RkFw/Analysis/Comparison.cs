using System.Globalization;

namespace RkFw;

/// <summary>Several methods on one problem, each with equally many gradients.</summary>
public sealed class Comparison
{
    private Comparison(ComparisonRow[] rows) => Rows = rows;

    /// <summary>A row for each method, in the order given.</summary>
    public IReadOnlyList<ComparisonRow> Rows { get; }

    /// <summary>Runs each method for as many steps as the gradients pay for, and the default method once more to learn the least value.</summary>
    /// <param name="objective">The function to minimise.</param>
    /// <param name="region">The set that x must lie in.</param>
    /// <param name="methods">The methods, with the names of their rows.</param>
    /// <param name="gradientCalls">The gradients that each may take, that at the start included. One whose steps vary in cost can go over in its last.</param>
    /// <param name="options">What all runs share, but for their limit on steps. Without any, the tolerance is 0.</param>
    /// <param name="cancellationToken">Abandons the comparison.</param>
    public static Comparison Run(
        IObjective objective,
        IRegion region,
        IEnumerable<(string Name, Method Method)> methods,
        int gradientCalls,
        SolveOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(methods);
        options ??= new() { Tolerance = 0 };
        options = options with { MaxGradientCalls = Require.AtLeast(gradientCalls, 1), MaxIterations = gradientCalls, RecordTrace = true };
        var exact = new SolveOptions
        {
            Tolerance = 1e-13,
            Start = options.Start,
            NonConvex = options.NonConvex,
            TimeLimit = options.TimeLimit,
            MaxThreads = options.MaxThreads,
            Callback = options.Callback,
        };
        var least = new Lazy<Solution>(() => FrankWolfe.Minimize(objective, region, exact, cancellationToken));
        return new([
            .. methods.Select(entry =>
                Measure(entry.Name ?? throw new ArgumentException("A method has no name.", nameof(methods)), entry.Method)
            ),
        ]);

        ComparisonRow Measure(string name, Method method)
        {
            using var stepper = FrankWolfe.Begin(objective, region, method, options, cancellationToken);
            var zigZag = new ZigZag(stepper.X, ComparisonRow.Window);
            while (stepper.Step())
                zigZag.Add(stepper.X);
            int? firstIndex = method.FollowsSchedule ? method.ScheduleFor(options.StepOptions).First : null;
            return new(name, stepper.Solution, least.Value, zigZag.Energy, firstIndex);
        }
    }

    /// <summary>Writes a header and the rows, with every digit and in the invariant culture. What is not known is an empty cell.</summary>
    public void WriteCsv(TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        writer.WriteLine("method,status,first_k,steps,gradients,value,gap,gap_slope,value_slope,zigzag_energy");
        foreach (var row in Rows)
        {
            var solution = row.Solution;
            object?[] cells =
            [
                Csv.Cell(row.Name),
                solution.Status,
                row.FirstIndex,
                solution.Iterations,
                solution.GradientCalls,
                solution.Value,
                solution.Gap,
                row.GapSlope,
                row.ValueSlope,
                row.ZigZagEnergy,
            ];
            writer.WriteLine(string.Join(',', cells.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture))));
        }
    }
}

/// <summary>How one method fared in a <see cref="Comparison"/>.</summary>
public sealed class ComparisonRow
{
    /// <summary>The paper's shorter window.</summary>
    internal const int Window = 5;

    internal ComparisonRow(string name, Solution solution, Solution least, double zigZagEnergy, int? firstIndex)
    {
        (Name, Solution, ZigZagEnergy, FirstIndex) = (name, solution, zigZagEnergy, firstIndex);

        // The first steps say little of the rate, and an error near the least value's own says nothing.
        var late = solution.Trace.Skip(solution.Iterations / 100).ToList();
        double noise = 10 * least.Gap + 1e-14 * Math.Abs(least.Value);
        GapSlope = Convergence.TrySlope(late);
        ValueSlope =
            least.Status == Status.Stationary
                ? null
                : Convergence.TrySlope(
                    late.Select(point => point with { Gap = point.Value - least.Value }).Where(point => point.Gap > noise)
                );
    }

    /// <summary>The name that it was given.</summary>
    public string Name { get; }

    /// <summary>Its answer, with a trace.</summary>
    public Solution Solution { get; }

    /// <summary>The p of gap ≈ C·kᵖ over the last two decades of steps. Null if the steps are too few.</summary>
    public double? GapSlope { get; }

    /// <summary>The same for f − f*. Null if the steps are too few, or f is not convex.</summary>
    public double? ValueSlope { get; }

    /// <summary><see cref="Convergence.ZigZagEnergy"/> over windows of five steps.</summary>
    public double ZigZagEnergy { get; }

    /// <summary>The k at which its schedule began. Null for a method that has none.</summary>
    public int? FirstIndex { get; }
}
