namespace RkFw.Cli;

/// <summary>Prints predictions, and how good they are.</summary>
internal static class PredictionReport
{
    /// <summary>A record with no prediction keeps its line, so that the output lines up with the file.</summary>
    public static void WriteCsv(SavedModel model, TablePredictions predicted, TextWriter output)
    {
        bool listsAll = model.Loss == "multinomial";
        string[] header =
            model.Classes.Count == 0
                ? ["prediction"]
                : ["label", "probability", .. model.Classes.Where(_ => listsAll).Select(label => Words.Cell($"P({label})"))];
        var labels = model.Classes.Distinct().ToDictionary(label => label, Words.Cell);
        string Line(Prediction? row) =>
            row switch
            {
                null => string.Join(',', header.Select(_ => "NA")),
                { Label: null } => $"{row.Value}",
                _ => $"{labels[row.Label]},{row.Value}{(listsAll ? "," + string.Join(',', row.Probabilities) : "")}",
            };

        output.WriteLine(string.Join(',', predicted.KeptColumns.Select(Words.Cell).Concat(header)));
        foreach (var (record, row) in predicted.Rows.Index())
        {
            foreach (string kept in predicted.Kept.ElementAtOrDefault(record) ?? [])
                output.Write($"{Words.Cell(kept)},");
            output.WriteLine(Line(row));
        }

        output.Flush();
    }

    public static void WriteQuality(SavedModel model, TablePredictions predicted, Terminal terminal)
    {
        int rows = predicted.JudgedRows;
        if (model is { Loss: "logistic", Classes.Count: 2 })
            terminal.Note($"the probability is that of {Words.Quote(model.Classes[1])}.");
        if (predicted.Quality is [var accuracy])
            terminal.Say("accuracy", $"{100 * accuracy.Value:F2}% ({accuracy.Value * rows:F0} of {rows} rows)");
        if (predicted.Quality is [_, _, var own])
            terminal.Say(own.Name, $"{Words.Number(own.Value, 6)} (the mean over {Words.Count(rows, "row")})");
        if (predicted.Quality is [var root, var absolute, ..])
        {
            terminal.Say(
                "RMSE",
                $"{Words.Number(root.Value, 6)} (mean absolute error {Words.Number(absolute.Value, 6)}, {Words.Count(rows, "row")})"
            );
        }
    }
}
