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
    double[]? Intercepts = null
)
{
    public const string FormatName = "rkfw-model";
    public const int LatestVersion = 2;

    /// <summary>The first three are those of version 1.</summary>
    public static readonly string[] Losses = ["squared", "logistic", "huber", "multinomial", "poisson"];

    /// <summary>A model with one intercept an output, in the lowest version that holds it. Its file's layout is still to be added.</summary>
    public static ModelDocument Of(string loss, double[] intercepts, StoredFeature[] features, StoredClass[]? classes)
    {
        bool fitsFirst = Losses.Take(3).Contains(loss) && features.All(feature => feature.Levels is null);
        var (intercept, several) = Split(intercepts);
        return new(FormatName, fitsFirst ? 1 : 2, loss, intercept, features, classes, Intercepts: several);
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
internal sealed record StoredFeature(
    int Index,
    double Weight,
    string? Name = null,
    double? Fill = null,
    double[]? Weights = null,
    StoredLevel[]? Levels = null
);

internal sealed record StoredLevel(string Level, double Weight, double[]? Weights = null);

internal sealed record StoredClass(string Label, double? Number = null);

internal sealed record StoredTable(int Columns, bool Header, string Target, int TargetIndex);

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
    double? Ridge = null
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
