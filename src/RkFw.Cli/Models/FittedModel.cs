namespace RkFw.Cli;

/// <summary>A fit in the units of its file.</summary>
internal sealed class FittedModel(Problem problem, double[] x)
{
    private readonly Coefficients[] _outputs = problem.Objective.CoefficientsOfEachOutput(x);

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

    public SavedModel ToSaved(Provenance fit)
    {
        var classes = problem
            .Classes?.Select(label => new StoredClass(label.Text, double.IsNaN(label.Number) ? null : label.Number))
            .ToArray();
        if (problem.Data.Origin is LibSvmOrigin libSvm)
        {
            var used = Enumerable.Range(0, problem.Data.Features.Count).Where(j => WeightsOf(j).Any(weight => weight != 0));
            StoredFeature[] features = [.. used.Select(j => Numeric(problem.Data.Features[j].Index + libSvm.IndexBase, WeightsOf(j)))];
            return new(
                ModelDocument.Of(problem.Loss, Intercepts, features, classes) with
                {
                    Libsvm = new(libSvm.IndexBase, libSvm.Features),
                    Fit = fit,
                }
            );
        }

        var table = (TableOrigin)problem.Data.Origin;
        var document = ModelDocument.Of(problem.Loss, Intercepts, [.. Features(table).OrderBy(feature => feature.Index)], classes);
        return new(
            document with
            {
                Version = table.Codings.Any(coding => coding.Missing > 0) ? ModelDocument.LatestVersion : document.Version,
                Table = new(table.Columns, table.HasHeader, table.Target.Name, table.Target.Index + 1),
                Fit = fit,
            }
        );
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
                };
        }

        if (table.Offset is { } offset)
            yield return new(offset.Index + 1, 1, offset.Name);
    }
}
