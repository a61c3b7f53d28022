using System.Globalization;

namespace RkFw;

/// <summary>What one column adds to a saved model's scores.</summary>
internal sealed class Term(StoredFeature feature, bool ignoresCase)
{
    private readonly Dictionary<string, double[]>? _levels = feature
        .Levels?.DistinctBy(level => Accents.Compose(level.Level))
        .ToDictionary(level => Accents.Compose(level.Level), level => level.Weights ?? [level.Weight]);

    public string Name { get; } = feature.Name ?? $"{feature.Index}";

    public int Index => feature.Index;

    public double? Fill => feature.Fill;

    public string? Unit => feature.Unit;

    public double[] Weights { get; } = feature.Weights ?? [feature.Weight];

    public bool IsExposure => feature.Log == true;

    public bool IsCategory => _levels is not null;

    public bool IsUsed => _levels?.Values.Append(Weights).Any(HasWeight) ?? HasWeight(Weights);

    public bool Accepts(double value) => !IsExposure || value > 0;

    public void Add(double value, Span<double> scores)
    {
        value = IsExposure ? Math.Log(value) : value;
        for (int k = 0; k < scores.Length; k++)
            scores[k] += Weights[k] * value;
    }

    public bool HasLevel(string level) => _levels!.ContainsKey(level);

    /// <summary>False for a level that the model never saw, which adds nothing.</summary>
    public bool Add(string level, Span<double> scores)
    {
        if ((_levels!.GetValueOrDefault(level) ?? Respelt(level)) is not { } weights)
            return false;
        for (int k = 0; k < scores.Length; k++)
            scores[k] += weights[k];
        return true;
    }

    /// <summary>The weights of the one level that this could be another spelling of: as a number, in letter case, in its spaces, or as missing.</summary>
    private double[]? Respelt(string level)
    {
        if (Cells.IsMissing(level))
            return _levels!.GetValueOrDefault(Cells.MissingLevel);

        var alike = BySpelling[Spelling(level)].Take(2).ToList();

        // Long codes that differ can be one double, so they match only a level that was itself stored as a double.
        return alike is [var only] && (Math.Min(level.Length, only.Length) < 16 || only == Spelling(only) || !level.All(char.IsAscii))
            ? _levels![only]
            : null;
    }

    private ILookup<string, string> BySpelling => field ??= _levels!.Keys.ToLookup(Spelling);

    private string Spelling(string level)
    {
        if (double.TryParse(level, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number))
            return Cells.Level(number);

        return Cells.WithPlainSpaces(ignoresCase ? level.ToUpperInvariant() : level);
    }

    private static bool HasWeight(double[] weights) => weights.Any(weight => weight != 0);
}
