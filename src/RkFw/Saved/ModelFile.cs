using System.Text.Encodings.Web;
using System.Text.Json;

namespace RkFw;

/// <summary>Reads, checks and writes a <see cref="ModelDocument"/>.</summary>
internal static class ModelFile
{
    public static void Write(ModelDocument document, Stream stream)
    {
        var options = new JsonWriterOptions
        {
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            Indented = true,
            NewLine = "\n",
        };
        using (var writer = new Utf8JsonWriter(stream, options))
            JsonSerializer.Serialize(writer, document, ModelJson.Default.ModelDocument);
        stream.WriteByte((byte)'\n');
    }

    public static ModelDocument Read(Stream stream, string name)
    {
        using var reader = new StreamReader(stream, leaveOpen: true);
        try
        {
            if (reader.Peek() is not ('{' or ' ' or '\t' or '\r' or '\n'))
                throw NotAModel(name);
            string text = reader.ReadToEnd();
            var stamp = JsonSerializer.Deserialize(text, ModelJson.Default.ModelStamp);
            if (stamp?.Format != ModelDocument.FormatName)
                throw NotAModel(name);
            if (stamp.Version > ModelDocument.LatestVersion)
            {
                throw new InvalidDataException(
                    $"{name} is a model of format version {stamp.Version}, and this RkFw reads up to {ModelDocument.LatestVersion}. Update it."
                );
            }

            var document = JsonSerializer.Deserialize(text, ModelJson.Default.ModelDocument)!;
            return FindFault(document) is { } fault ? throw new InvalidDataException($"{name} is damaged: {fault}.") : document;
        }
        catch (JsonException fault)
        {
            throw new InvalidDataException(
                $"{name} is damaged at line {fault.LineNumber + 1} ({fault.Path}): a value there is missing, malformed or cut short."
            );
        }
    }

    private static InvalidDataException NotAModel(string name) => new($"{name} is not an rkfw model. 'rkfw fit --save' writes one.");

    private static string? FindFault(ModelDocument document)
    {
        if (document.Version < 1)
            return "'version' must be at least 1";
        if (document.FindLink() is not { } link)
            return $"'loss' must be one of {string.Join(", ", ModelDocument.NamedLosses.Keys)}, or have a 'link'";

        bool classesFit = link switch
        {
            Link.Logit => document.Classes?.Length == 2 || document is { Classes: null, Version: >= 4 },
            Link.Softmax => document.Classes?.Length >= 2,
            _ => document.Classes is null,
        };
        if (!classesFit || (document.Classes ?? []).Any(label => label is null))
            return "'classes' must hold two classes for the logistic loss, two or more for the multinomial, and none for others";
        if ((document.Table is null) == (document.Libsvm is null))
            return "it must have either 'table' or 'libsvm'";
        if (document.Reading is { Decimal: not (null or "." or ",") } || (document.Reading?.Missing ?? []).Any(word => word is null))
            return "'reading' must have a point or a comma as 'decimal', and words as 'missing'";
        if (document.Libsvm is { IndexBase: not (0 or 1) })
            return "'indexBase' must be 0 or 1";
        return FindFaultInWeights(document) ?? FindFaultInFeatures(document);
    }

    private static string? FindFaultInWeights(ModelDocument document)
    {
        int? outputs = document.FindLink() == Link.Softmax ? document.Classes!.Length : null;
        bool IsSound(double one, double[]? several) =>
            double.IsFinite(one) && several?.Length == outputs && (several ?? []).All(double.IsFinite);
        bool IsSoundFeature(StoredFeature? feature) =>
            feature is not null
            && double.IsFinite(feature.Fill ?? 0)
            && (
                feature.Levels?.All(level => level is not null && IsSound(level.Weight, level.Weights))
                ?? IsSound(feature.Weight, feature.Weights)
            );

        return IsSound(document.Intercept, document.Intercepts) && document.Features.All(IsSoundFeature)
            ? null
            : "a weight is not a finite number, or there is not one for each class";
    }

    private static string? FindFaultInFeatures(ModelDocument document)
    {
        var features = document.Features;
        if (features.DistinctBy(feature => feature.Index).Count() < features.Length)
            return "two features have the same index";
        if (features.Any(feature => feature.Levels is { } levels && levels.DistinctBy(level => level.Level).Count() < levels.Length))
            return "a category has the same level twice";
        if (document.Table is not { } table)
            return features.Any(feature => feature.Levels is not null) ? "only a table has categories" : null;

        bool inRange = features
            .Select(feature => feature.Index)
            .Append(table.TargetIndex)
            .All(index => index >= 1 && index <= table.Columns);
        return features.Length > 0 && inRange && features.All(feature => feature.Name is not null)
            ? null
            : "each feature of a table needs a name, and an index among its columns";
    }
}
