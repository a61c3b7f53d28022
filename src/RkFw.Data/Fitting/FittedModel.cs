namespace RkFw.Data;

/// <summary>A fit in the units of its file.</summary>
/// <param name="problem">What was fitted.</param>
/// <param name="solution">The answer.</param>
/// <param name="opposites">Pairs of features whose weight is all to be given to the second.</param>
internal sealed class FittedModel(TableProblem problem, Solution solution, (int First, int Second)[] opposites)
{
    private readonly Coefficients[] _outputs =
    [
        .. solution.Coefficients.Select(output =>
            WithinLimits(Merged(output, problem.Objective.Features, opposites), problem.Regions.Limits)
        ),
    ];

    /// <summary>The solution's x, with the same pairs merged.</summary>
    public double[] X { get; } = Merged(solution.X, problem.Objective.Features.Count, opposites);

    /// <summary>One an output. Adding 0 turns −0 into 0.</summary>
    public double[] Intercepts => [.. _outputs.Select(output => output.Intercept + 0.0)];

    /// <summary>A column of the matrix's weight for each output.</summary>
    public double[] WeightsOf(int column) => [.. _outputs.Select(output => output.Weights[column] + 0.0)];

    /// <summary>One output's weight for each feature of the file, in its order.</summary>
    public IEnumerable<double> AllWeights(int output)
    {
        var weights = _outputs[output].Weights.Select(weight => weight + 0.0);
        if (problem.Data.Origin is not LibSvmOrigin origin)
            return weights;
        var byIndex = problem.Data.Features.Zip(weights).ToDictionary(entry => entry.First.Index, entry => entry.Second);
        return Enumerable.Range(0, origin.Features).Select(index => byIndex.GetValueOrDefault(index));
    }

    /// <summary>The free columns, then the others by their largest entry of x.</summary>
    public IEnumerable<SelectedFeature> Selected()
    {
        var features = problem.Objective.Features;
        double[] bounded = Vectors.Filled(problem.Data.Features.Count, double.PositiveInfinity);
        for (int j = 0; j < features.Count; j++)
            bounded[features.ColumnOf(j)] = Enumerable.Range(0, _outputs.Length).Select(k => X[k * features.Count + j]).MaxBy(Math.Abs);
        return bounded
            .Index()
            .Where(entry => entry.Item != 0 && WeightsOf(entry.Index).Any(weight => weight != 0))
            .OrderByDescending(entry => Math.Abs(entry.Item))
            .Select(entry => new SelectedFeature(
                problem.Features[entry.Index],
                WeightsOf(entry.Index),
                double.IsFinite(entry.Item) ? entry.Item : null
            ));
    }

    public SavedModel ToSaved(Provenance fit)
    {
        var classes = problem
            .Labels?.Select(label => new StoredClass(label.Text, double.IsNaN(label.Number) ? null : label.Number))
            .ToArray();
        if (problem.Data.Origin is LibSvmOrigin libSvm)
        {
            var used = Enumerable.Range(0, problem.Data.Features.Count).Where(j => WeightsOf(j).Any(weight => weight != 0));
            StoredFeature[] features = [.. used.Select(j => Numeric(problem.Data.Features[j].Index + libSvm.IndexBase, WeightsOf(j)))];
            return new(
                ModelDocument.Of(problem.Objective.Loss, Intercepts, features, classes) with
                {
                    Libsvm = new(libSvm.IndexBase, libSvm.Features),
                    Fit = fit,
                }
            );
        }

        var table = (TableOrigin)problem.Data.Origin;
        var document = ModelDocument.Of(
            problem.Objective.Loss,
            Intercepts,
            [.. Features(table).OrderBy(feature => feature.Index)],
            classes
        );
        return new(
            document with
            {
                Version = Math.Max(document.Version, VersionOf(table)),
                Reading = table.Reading,
                Table = new(
                    table.Columns,
                    table.HasHeader,
                    table.Target.Name,
                    table.Target.Index + 1,
                    problem.Data.Targets.Unit is { } unit && Amounts.IsTime(unit) ? unit : null
                ),
                Fit = fit,
            }
        );
    }

    /// <summary>The lowest version whose readers take the table's cells as the fit did.</summary>
    private static int VersionOf(TableOrigin table)
    {
        static bool IsKeptAsSpelt(string level) =>
            level != Cells.MissingLevel
            && (Cells.IsMissing(level) || (NumberText.ValueOf(level, '.') is { } number && Cells.Level(number) != level));

        if (table.Reading.Missing is not null || table.Codings.Any(coding => (coding.Levels ?? []).Any(IsKeptAsSpelt)))
        {
            return 3;
        }
        return table.Codings.Any(coding => coding.Missing > 0) ? 2 : 1;
    }

    /// <summary>Undoing the standardisation can take a weight a last place beyond its limit.</summary>
    private static Coefficients WithinLimits(Coefficients output, Bounds? limits)
    {
        limits?.Clamp(output.Weights);
        return output;
    }

    /// <summary>The first indicator is 1 less the second, so no row's score changes.</summary>
    private static Coefficients Merged(Coefficients output, Features features, (int First, int Second)[] opposites)
    {
        double[] weights = [.. output.Weights];
        double intercept = output.Intercept;
        foreach (var (first, second) in opposites)
        {
            intercept += weights[features.ColumnOf(first)];
            weights[features.ColumnOf(second)] -= weights[features.ColumnOf(first)];
            weights[features.ColumnOf(first)] = 0;
        }

        return new(weights, intercept);
    }

    private static double[] Merged(double[] x, int features, (int First, int Second)[] opposites)
    {
        double[] merged = [.. x];
        for (int start = 0; start < x.Length; start += features)
        {
            foreach (var (first, second) in opposites)
                (merged[start + first], merged[start + second]) = (0, x[start + second] - x[start + first]);
        }

        return merged;
    }

    private static StoredFeature Numeric(int index, double[] weights)
    {
        var (one, several) = ModelDocument.Split(weights);
        return new(index, one, Weights: several);
    }

    private IEnumerable<StoredFeature> Features(TableOrigin table)
    {
        var columnOf = problem.Data.Features.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        double[] Weights(Feature feature) => columnOf.TryGetValue(feature, out int j) ? WeightsOf(j) : new double[_outputs.Length];
        StoredLevel Level(Feature column, string level)
        {
            var (one, several) = ModelDocument.Split(Weights(column with { Level = level }));
            return new(level, one, several);
        }

        foreach (var coding in table.Codings)
        {
            var (name, index, _) = coding.Column;
            yield return coding.Levels is { } levels
                ? new(index + 1, 0, name, Levels: [.. levels.Select(level => Level(coding.Column, level))])
                : Numeric(index + 1, Weights(coding.Column)) with
                {
                    Name = name,
                    Fill = double.IsFinite(coding.Mean) ? coding.Mean : null,
                    Unit = coding.Unit,
                };
        }

        if (table.Offset is { } offset)
            yield return new(offset.Index + 1, 1, offset.Name, Unit: table.OffsetUnit, Log: table.Plan.IsExposure ? true : null);
    }
}
