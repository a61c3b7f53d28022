using System.CommandLine;

namespace RkFw.Cli;

internal sealed class PredictCommand : Verb
{
    private readonly Argument<string> _model = Flags.File("MODEL", "A file that 'rkfw fit --save' wrote."),
        _file = Flags.File("FILE", ReadFlags.Formats);
    private readonly ReadFlags _reading = new();

    public PredictCommand(Terminal terminal)
        : base(
            "predict",
            "Print a saved model's predictions as CSV, and its error if the file has the target.",
            terminal,
            "rkfw predict model.json new.csv > predictions.csv"
        )
    {
        Arguments.Add(_model);
        Arguments.Add(_file);
        Accept(_reading.ForPredicting);
    }

    protected override int Run(ParseResult given)
    {
        string path = given.GetRequiredValue(_model);
        using var stream = Files.Open(path);
        var model = new SavedModel(ModelFile.Read(stream, path));
        var (source, scoring) = Terminal.Work("Reading", meter =>
        {
            using var opened = DataFile.Open(given.GetRequiredValue(_file), _reading.Read(given), Terminal, meter);
            return (opened, opened.Guard(() => Scoring.Of(opened, model)));
        });
        source.Notes.ForEach(note => Terminal.Note($"{source.Name}: {note}"));

        Prediction[] predictions =
        [
            .. scoring
                .Scores.Chunk(model.Intercepts.Length)
                .Select(
                    (scores, row) =>
                        model.Predict(scores)
                        ?? throw new InputException(
                            $"{source.Name}: the values of row {row + 1} are so large that its prediction overflows."
                        )
                ),
        ];
        Print(model, predictions, scoring.Dropped);
        if (!model.Converged)
            Terminal.Say("warning", $"the fit of {path} did not converge: it ended as {model.Document.Fit!.Status}.");
        if (model.Loss == "logistic")
            Terminal.Note($"the probability is that of {Words.Quote(model.Classes[1])}.");
        if (model.Document.Classes is { } classes)
            ReportAccuracy(predictions, [.. classes.Select(label => new Label(label.Label, label.Number ?? double.NaN))], scoring.Targets);
        else
            ReportError(predictions, scoring.Targets);
        return Tool.Success;
    }

    /// <summary>A dropped row keeps its line, so that the output lines up with the file.</summary>
    private void Print(SavedModel model, Prediction[] predictions, IReadOnlyList<int> dropped)
    {
        bool listsAll = model.Loss == "multinomial";
        string[] header =
            model.Classes.Count == 0
                ? ["prediction"]
                : ["label", "probability", .. model.Classes.Where(_ => listsAll).Select(label => Words.Cell($"P({label})"))];
        var labels = model.Classes.Distinct().ToDictionary(label => label, Words.Cell);
        string Line(Prediction row) =>
            row.Label is null
                ? $"{row.Value}"
                : $"{labels[row.Label]},{row.Value}{(listsAll ? "," + string.Join(',', row.Probabilities) : "")}";

        var skipped = dropped.ToHashSet();
        Terminal.Out.WriteLine(string.Join(',', header));
        for (int record = 0, next = 0; record < predictions.Length + skipped.Count; record++)
            Terminal.Out.WriteLine(skipped.Contains(record) ? string.Join(',', header.Select(_ => "NA")) : Line(predictions[next++]));
        Terminal.Out.Flush();
    }

    private void ReportAccuracy(Prediction[] predictions, Label[] classes, Targets targets)
    {
        string?[] known = [.. targets.Labels.Select(label => classes.FirstOrDefault(other => other.Key == label.Key)?.Text)];
        if (known.Contains(null))
        {
            Terminal.Say(
                "warning",
                $"no accuracy is given, as the file has the labels {Words.List(targets.Labels.Select(label => label.Text))} "
                    + $"and the model {Words.List(classes.Select(label => label.Text))}."
            );
            return;
        }

        var judged = predictions.Zip(targets.Classes).Where(row => row.Second != Targets.NoClass).ToList();
        int right = judged.Count(row => known[row.Second] == row.First.Label);
        if (judged.Count > 0)
            Terminal.Say("accuracy", $"{100.0 * right / judged.Count:F2}% ({right} of {judged.Count} rows)");
    }

    private void ReportError(Prediction[] predictions, Targets targets)
    {
        var errors = predictions.Zip(targets.Numbers, (row, target) => row.Value - target).Where(error => !double.IsNaN(error)).ToList();
        if (targets.FirstWord is { } word)
        {
            Terminal.Say("warning", $"no error is given, as the target holds text, such as {word}.");
        }
        else if (errors.Count > 0)
        {
            Terminal.Say(
                "RMSE",
                $"{Words.Number(Math.Sqrt(errors.Average(error => error * error)), 6)} (mean absolute error "
                    + $"{Words.Number(errors.Average(Math.Abs), 6)}, {Words.Count(errors.Count, "row")})"
            );
        }
    }
}
