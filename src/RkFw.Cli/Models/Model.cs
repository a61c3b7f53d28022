namespace RkFw.Cli;

/// <summary>A fit in the units of its file, with what is needed to apply it to another.</summary>
/// <param name="Loss">squared, huber or logistic.</param>
/// <param name="Intercept">The score of a row of zeros.</param>
/// <param name="Weights">For a table, every feature. For a LIBSVM file, those that are not 0.</param>
/// <param name="Classes">For the logistic loss, the negative and the positive class.</param>
/// <param name="Origin">How the file was laid out.</param>
internal sealed record Model(
    string Loss,
    double Intercept,
    IReadOnlyList<(Feature Feature, double Weight)> Weights,
    Label[]? Classes,
    Origin Origin
)
{
    /// <summary>One weight a feature of the file, in its order.</summary>
    public IEnumerable<double> AllWeights() =>
        Origin is LibSvmOrigin { Features: var count } && ByIndex() is var weights
            ? Enumerable.Range(0, count).Select(index => weights.GetValueOrDefault(index))
            : Weights.Select(entry => entry.Weight);

    /// <summary>The score of each row of data that was read for this model. LIBSVM features that it never saw weigh 0.</summary>
    public double[] Scores(Dataset data)
    {
        double[] aligned =
            Origin is LibSvmOrigin && ByIndex() is var weights
                ? [.. data.Features.Select(feature => weights.GetValueOrDefault(feature.Index))]
                : [.. AllWeights()];
        return Array.ConvertAll(data.Matrix.Multiply(aligned), score => score + Intercept);
    }

    private Dictionary<int, double> ByIndex() => Weights.ToDictionary(entry => entry.Feature.Index, entry => entry.Weight);
}
