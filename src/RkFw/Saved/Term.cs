namespace RkFw;

/// <summary>What one column adds to a saved model's scores.</summary>
internal sealed class Term(StoredFeature feature)
{
    private readonly Dictionary<string, double[]>? _levels = feature
        .Levels?.DistinctBy(level => Accents.Compose(level.Level))
        .ToDictionary(level => Accents.Compose(level.Level), level => level.Weights ?? [level.Weight]);

    public string Name { get; } = feature.Name ?? $"{feature.Index}";

    public int Index => feature.Index;

    public double? Fill => feature.Fill;

    public double[] Weights { get; } = feature.Weights ?? [feature.Weight];

    public bool IsCategory => _levels is not null;

    public bool IsUsed => _levels?.Values.Append(Weights).Any(HasWeight) ?? HasWeight(Weights);

    public void Add(double value, Span<double> scores)
    {
        for (int k = 0; k < scores.Length; k++)
            scores[k] += Weights[k] * value;
    }

    /// <summary>False for a level that the model never saw, which adds nothing.</summary>
    public bool Add(string level, Span<double> scores)
    {
        if (!_levels!.TryGetValue(level, out double[]? weights))
            return false;
        for (int k = 0; k < scores.Length; k++)
            scores[k] += weights[k];
        return true;
    }

    private static bool HasWeight(double[] weights) => weights.Any(weight => weight != 0);
}
