using System.Text.Json.Serialization;

namespace RkFw;

/// <summary>The saved form of a model, as docs/models.md describes it. A file of any released version must open in every later one.</summary>
internal sealed record ModelDocument(
    string Format,
    int Version,
    string Loss,
    double Intercept,
    StoredFeature[] Features,
    StoredClass[]? Classes = null,
    StoredTable? Table = null,
    StoredLibSvm? Libsvm = null,
    Provenance? Fit = null,
    double[]? Intercepts = null,
    StoredReading? Reading = null,
    string? Link = null
)
{
    public const string FormatName = "rkfw-model";
    public const int LatestVersion = 4;

    /// <summary>The losses whose names imply their links, each with the first version that has it. The file of any other states its link.</summary>
    public static readonly OrderedDictionary<string, (int Version, Link Link)> NamedLosses = new()
    {
        ["squared"] = (1, RkFw.Link.Identity),
        ["logistic"] = (1, RkFw.Link.Logit),
        ["huber"] = (1, RkFw.Link.Identity),
        ["multinomial"] = (2, RkFw.Link.Softmax),
        ["poisson"] = (2, RkFw.Link.Log),
        ["gamma"] = (3, RkFw.Link.Log),
        ["tweedie"] = (3, RkFw.Link.Log),
        ["quantile"] = (3, RkFw.Link.Identity),
    };

    /// <summary>A model with one intercept an output, in the lowest version that holds it. Its file's layout is still to be added.</summary>
    public static ModelDocument Of(Loss loss, double[] intercepts, StoredFeature[] features, StoredClass[]? classes)
    {
        bool isNamed = NamedLosses.TryGetValue(loss.Name, out var named),
            hasProportions = loss.Link == RkFw.Link.Logit && classes is null;
        int version = features.Select(feature => feature.FirstVersion).Append(isNamed && !hasProportions ? named.Version : 4).Max();
        var (intercept, several) = Split(intercepts);
        return new(
            FormatName,
            version,
            loss.Name,
            intercept,
            features,
            classes,
            Intercepts: several,
            Link: isNamed ? null : $"{loss.Link}"
        );
    }

    /// <summary>Null if the file neither states nor implies one.</summary>
    public Link? FindLink()
    {
        if (NamedLosses.TryGetValue(Loss, out var named))
            return named.Link;
        return Enum.TryParse(Link, ignoreCase: true, out Link stated) && Enum.IsDefined(stated) ? stated : null;
    }

    /// <summary>One output's number is stored as itself, and several outputs' as a list. Adding 0 turns −0 into 0.</summary>
    public static (double One, double[]? Several) Split(double[] numbers) =>
        numbers.Length == 1 ? (numbers[0] + 0.0, null) : (0, Array.ConvertAll(numbers, number => number + 0.0));
}

/// <param name="Index">Its place in the file.</param>
/// <param name="Weight">What its value is multiplied by.</param>
/// <param name="Name">Its name, in a table.</param>
/// <param name="Fill">What stands in for a missing value.</param>
/// <param name="Weights">With several outputs, the weight for each.</param>
/// <param name="Levels">For a category, what each level adds.</param>
/// <param name="Unit">The unit that its numbers may carry.</param>
/// <param name="Log">Whether it is an exposure, whose logarithm takes the weight.</param>
internal sealed record StoredFeature(
    int Index,
    double Weight,
    string? Name = null,
    double? Fill = null,
    double[]? Weights = null,
    StoredLevel[]? Levels = null,
    string? Unit = null,
    bool? Log = null
)
{
    /// <summary>The first version whose readers take it as it is meant.</summary>
    [JsonIgnore]
    public int FirstVersion =>
        this switch
        {
            { Log: true } or { Unit: Amounts.Abbreviated } => 4,
            { Unit: not null } => 3,
            { Levels: not null } => 2,
            _ => 1,
        };
}

/// <summary>How the fit read its table, which a prediction replays.</summary>
/// <param name="Decimal">The decimal mark, if any number showed it.</param>
/// <param name="Grouped">Whether the other mark is known to group thousands.</param>
/// <param name="Missing">What else stood for a missing value.</param>
internal sealed record StoredReading(string? Decimal = null, bool Grouped = false, string[]? Missing = null)
{
    [JsonIgnore]
    public char? DecimalMark => Decimal?[0];

    public static StoredReading Of(char? mark, bool isGrouped, IReadOnlyList<string> missing) =>
        new(mark?.ToString(), isGrouped, missing.Count > 0 ? [.. missing] : null);
}

internal sealed record StoredLevel(string Level, double Weight, double[]? Weights = null);

internal sealed record StoredClass(string Label, double? Number = null);

internal sealed record StoredTable(int Columns, bool Header, string Target, int TargetIndex, string? TargetUnit = null);

internal sealed record StoredLibSvm(int IndexBase, int Features);

/// <summary>How the model came about. It is for people, and no prediction depends on it.</summary>
internal sealed record Provenance(
    string Region,
    double Radius,
    bool Standardize,
    string Status,
    double Value,
    double Gap,
    double? Delta = null,
    double? Ridge = null,
    double? Lambda = null,
    double? Power = null,
    double? Quantile = null
);

/// <summary>What every version must have, so that a newer one is told from a damaged one.</summary>
internal sealed record ModelStamp(string? Format = null, int Version = 0);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    AllowDuplicateProperties = false
)]
[JsonSerializable(typeof(ModelDocument))]
[JsonSerializable(typeof(ModelStamp))]
internal sealed partial class ModelJson : JsonSerializerContext;
