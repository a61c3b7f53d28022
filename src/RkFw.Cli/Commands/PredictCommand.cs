using System.CommandLine;

namespace RkFw.Cli;

internal sealed class PredictCommand : Verb
{
    private readonly Argument<string> _model = Flags.File("MODEL", "A file that 'rkfw fit --save' wrote.");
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
        Arguments.Add(_reading.File);
        Accept(_reading.ForPredicting);
    }

    protected override int Run(ParseResult given)
    {
        var model = ModelFile.Load(given.GetRequiredValue(_model));
        var data = DataFile.Read(given.GetRequiredValue(_reading.File), _reading.Read(given), Terminal, model);
        double[] scores = model.Scores(data);
        if (Array.FindIndex(scores, score => !double.IsFinite(score)) is >= 0 and int row)
            throw new InputException($"{data.Name}: the values of row {row + 1} are so large that its prediction overflows.");

        if (model.Classes is { } classes)
        {
            string[] labels = [.. classes.Select(label => Words.Cell(label.Text))];
            Print(
                "label,probability",
                scores.Select(score => $"{labels[score > 0 ? 1 : 0]},{1 / (1 + Math.Exp(-score))}"),
                "NA,NA",
                data.Dropped
            );
            Terminal.Note($"the probability is that of {Words.Quote(classes[1].Text)}.");
            ReportAccuracy(scores, classes, data.Targets);
        }
        else
        {
            Print("prediction", scores.Select(score => $"{score}"), "NA", data.Dropped);
            ReportError(scores, data.Targets);
        }

        return Tool.Success;
    }

    /// <summary>A dropped row keeps its line, so that the output lines up with the file.</summary>
    private void Print(string header, IEnumerable<string> lines, string absent, IReadOnlyList<int> dropped)
    {
        var skipped = dropped.ToHashSet();
        using var next = lines.GetEnumerator();
        Terminal.Out.WriteLine(header);
        for (int row = 0; skipped.Contains(row) || next.MoveNext(); row++)
            Terminal.Out.WriteLine(skipped.Contains(row) ? absent : next.Current);
        Terminal.Out.Flush();
    }

    private void ReportAccuracy(double[] scores, Label[] classes, Targets targets)
    {
        int[] classOf = [.. targets.Labels.Select(label => Array.FindIndex(classes, known => known.Matches(label.Text, label.Number)))];
        if (classOf.Contains(-1))
        {
            Terminal.Say(
                "warning",
                $"no accuracy is given, as the file has the labels {Words.List(targets.Labels.Select(label => label.Text))} "
                    + $"and the model {Words.List(classes.Select(label => label.Text))}."
            );
            return;
        }

        var judged = scores
            .Zip(targets.Classes)
            .Where(row => row.Second != Targets.NoClass)
            .Select(row => classOf[row.Second] == (row.First > 0 ? 1 : 0))
            .ToList();
        if (judged.Count > 0)
        {
            Terminal.Say(
                "accuracy",
                $"{100.0 * judged.Count(right => right) / judged.Count:F2}% ({judged.Count(right => right)} of " + $"{judged.Count} rows)"
            );
        }
    }

    private void ReportError(double[] scores, Targets targets)
    {
        var errors = scores.Zip(targets.Numbers, (score, target) => score - target).Where(error => !double.IsNaN(error)).ToList();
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
