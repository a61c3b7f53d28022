using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace RkFw.Cli;

/// <summary>The saved form of a model, as docs/tool.md describes it. A file of any released version must open in every later one.</summary>
internal static class ModelFile
{
    private const string Format = "rkfw-model";
    private const int Version = 1;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        AllowDuplicateProperties = false,
        WriteIndented = true,
        NewLine = "\n",
    };

    public static void Save(string path, Model model, Provenance fit)
    {
        var (table, libSvm) = (model.Origin as TableOrigin, model.Origin as LibSvmOrigin);
        int first = libSvm?.IndexBase ?? 1;
        var document = new Document(
            Format,
            Version,
            model.Loss,
            model.Intercept,
            Features:
            [
                .. model.Weights.Select(entry => new StoredFeature(
                    entry.Feature.Index + first,
                    entry.Weight,
                    table is null ? null : entry.Feature.Name
                )),
            ],
            Classes: model
                .Classes?.Select(label => new StoredClass(label.Text, double.IsNaN(label.Number) ? null : label.Number))
                .ToArray(),
            Table: table is { Target: { } target } ? new(table.Columns, table.HasHeader, target.Name, target.Index + 1) : null,
            Libsvm: libSvm is null ? null : new(libSvm.IndexBase, libSvm.Features),
            fit
        );
        Files.Write(path, JsonSerializer.Serialize(document, Json) + "\n");
    }

    public static Model Load(string path)
    {
        using var reader = new StreamReader(Files.Open(path));
        try
        {
            if (reader.Peek() is not ('{' or ' ' or '\t' or '\r' or '\n'))
                throw NotAModel(path);
            string text = reader.ReadToEnd();
            var stamp = JsonSerializer.Deserialize<Stamp>(text, Json);
            if (stamp?.Format != Format)
                throw NotAModel(path);
            if (stamp.Version > Version)
            {
                throw new InputException(
                    $"{path} is a model of format version {stamp.Version}, and this rkfw reads up to {Version}. Update rkfw."
                );
            }

            var document = JsonSerializer.Deserialize<Document>(text, Json)!;
            return FindFault(document) is { } fault ? throw new InputException($"{path} is damaged: {fault}.") : ToModel(document);
        }
        catch (JsonException fault)
        {
            throw new InputException(
                $"{path} is damaged at line {fault.LineNumber + 1} ({fault.Path}): " + "a value there is missing, malformed or cut short."
            );
        }
    }

    private static InputException NotAModel(string path) =>
        new($"{path} is not an rkfw model. Give the model first, then the data; 'rkfw fit --save' writes one.");

    private static string? FindFault(Document document) =>
        document switch
        {
            { Version: < 1 } => "'version' must be at least 1",
            _ when !Problem.Losses.Contains(document.Loss) => $"'loss' must be one of {Words.List(Problem.Losses)}",
            _ when !(document is { Loss: "logistic", Classes: [not null, not null] } or { Loss: not "logistic", Classes: null }) =>
                "'classes' must hold two classes, and only for the logistic loss",
            _ when (document.Table is null) == (document.Libsvm is null) => "it must have either 'table' or 'libsvm'",
            _ when document.Features.Any(feature => feature is null || !double.IsFinite(feature.Weight))
                    || !double.IsFinite(document.Intercept) => "a weight is not a finite number",
            _ when document.Features.DistinctBy(feature => feature.Index).Count() < document.Features.Length =>
                "two features have the same index",
            { Libsvm.IndexBase: not (0 or 1) } => "'indexBase' must be 0 or 1",
            { Table: { } table }
                when document.Features.Length == 0
                    || document.Features.Any(feature => feature.Name is null)
                    || document
                        .Features.Select(feature => feature.Index)
                        .Append(table.TargetIndex)
                        .Any(index => index < 1 || index > table.Columns) =>
                "each feature of a table needs a name, and an index among its columns",
            _ => null,
        };

    private static Model ToModel(Document document) =>
        new(
            document.Loss,
            document.Intercept,
            [
                .. document.Features.Select(feature =>
                    (
                        document.Libsvm is { } libSvm
                            ? LibSvmReader.Named(feature.Index, libSvm.IndexBase)
                            : new(feature.Name!, feature.Index - 1),
                        feature.Weight
                    )
                ),
            ],
            document.Classes?.Select(stored => new Label(stored.Label, stored.Number ?? double.NaN)).ToArray(),
            document.Table is { } table
                ? new TableOrigin(table.Columns, table.Header, new(table.Target, table.TargetIndex - 1))
                : new LibSvmOrigin(document.Libsvm!.IndexBase, document.Libsvm.Features)
        );

    /// <summary>How the model came about. It is for people, and prediction does not read it.</summary>
    public sealed record Provenance(
        string Region,
        double Radius,
        bool Standardize,
        string Status,
        double Value,
        double Gap,
        double? Delta = null
    );

    private sealed record Stamp(string? Format = null, int Version = 0);

    private sealed record Document(
        string Format,
        int Version,
        string Loss,
        double Intercept,
        StoredFeature[] Features,
        StoredClass[]? Classes = null,
        StoredTable? Table = null,
        StoredLibSvm? Libsvm = null,
        Provenance? Fit = null
    );

    private sealed record StoredFeature(int Index, double Weight, string? Name = null);

    private sealed record StoredClass(string Label, double? Number = null);

    private sealed record StoredTable(int Columns, bool Header, string Target, int TargetIndex);

    private sealed record StoredLibSvm(int IndexBase, int Features);
}
