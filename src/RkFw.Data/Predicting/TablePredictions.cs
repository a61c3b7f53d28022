namespace RkFw.Data;

/// <summary>A model's predictions for the records of a table, and how good they are if the table has the target.</summary>
public sealed class TablePredictions
{
    private readonly List<Prediction?> _rows = [];
    private readonly List<Note> _notes;

    internal TablePredictions(SavedModel model, Scoring[] parts)
    {
        _notes = [.. parts.SelectMany(part => part.Notes)];
        KeptColumns = parts[0].KeptNames;
        Kept = [.. parts.SelectMany(part => part.Kept)];
        if (!model.Converged)
            _notes.Add(NoteKind.NotConverged, $"the model's fit did not converge: it ended as {Words.Plain(model.Document.Fit!.Status)}.");

        var predicted = Array.ConvertAll(parts, part => (Rows: Predict(model, part), part.Targets));
        Quality = model.Document.Classes is { } classes
            ? Accuracy(classes, predicted)
            : [.. Errors(predicted), .. OwnMeasure(model, parts)];
    }

    /// <summary>One prediction a record, in order. That of an empty record, or of one left out for a missing value, is null.</summary>
    public IReadOnlyList<Prediction?> Rows => _rows;

    /// <summary>The names of the columns of <see cref="PredictOptions.Keep"/>.</summary>
    public IReadOnlyList<string> KeptColumns { get; }

    /// <summary>Those columns' texts, for each of <see cref="Rows"/>; empty if no column is kept.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Kept { get; }

    /// <summary>The accuracy, or the RMSE, the mean absolute error and any deviance or pinball loss, on the rows that have a target.</summary>
    public IReadOnlyList<Measure> Quality { get; }

    /// <summary>How many rows that is.</summary>
    public int JudgedRows { get; private set; }

    /// <summary>What was decided, filled and left out.</summary>
    public IReadOnlyList<Note> Notes => _notes;

    private Prediction[] Predict(SavedModel model, Scoring part)
    {
        Prediction Of(double[] scores, int row) =>
            model.Predict(scores)
            ?? throw new TableException($"the values of {Mention.Row(row + 1)} are so large that its prediction overflows.").In(part.Name);
        Prediction[] predictions = [.. part.Scores.Chunk(model.Intercepts.Length).Select(Of)];

        var dropped = part.Dropped.ToHashSet();
        for (int record = 0, next = 0; record < predictions.Length + dropped.Count; record++)
            _rows.Add(dropped.Contains(record) ? null : predictions[next++]);
        return predictions;
    }

    private Measure[] Accuracy(StoredClass[] stored, (Prediction[] Rows, Targets Targets)[] parts)
    {
        Label[] classes = [.. stored.Select(label => new Label(label.Label, label.Number ?? double.NaN))];
        List<bool> areRight = [];
        foreach (var (rows, targets) in parts)
        {
            string?[] known = [.. targets.Labels.Select(label => classes.FirstOrDefault(other => other.Key == label.Key)?.Text)];
            if (known.Contains(null))
            {
                _notes.Add(
                    NoteKind.NotJudged,
                    $"no accuracy is given, as the file has the labels {Words.List(targets.Labels.Select(label => label.Text))} "
                        + $"and the model {Words.List(classes.Select(label => label.Text))}."
                );
                return [];
            }

            areRight.AddRange(
                rows.Zip(targets.Classes).Where(row => row.Second != Targets.NoClass).Select(row => known[row.Second] == row.First.Label)
            );
        }

        JudgedRows = areRight.Count;
        return JudgedRows == 0 ? [] : [new("accuracy", areRight.Average(isRight => isRight ? 1.0 : 0))];
    }

    /// <summary>What the loss is judged by, if that is no error. Targets that the loss does not allow have no deviance.</summary>
    private Measure[] OwnMeasure(SavedModel model, Scoring[] parts)
    {
        var rows = parts.SelectMany(part => part.Scores.Zip(part.Targets.Numbers)).Where(row => !double.IsNaN(row.Second)).ToList();
        var fit = model.Document.Fit;
        if (JudgedRows == 0 || LossFamily.Named(model.Loss) is not { } family)
            return [];
        if (fit?.Quantile is { } quantile)
            return [new("pinball", rows.Average(row => LossFamily.Pinball(row.Second - row.First, quantile)))];
        if (family.Link == Link.Identity)
            return [];

        // A model that was saved from a solve of the user's own does not record its settings, and the defaults may not be they.
        var settings = new LossSettings(fit?.Delta, fit?.Power, Quantile: null, HasClasses: false);
        if (family.Complete(settings, () => double.NaN) != settings)
            return [];
        try
        {
            var noFeatures = DenseMatrix.FromColumnMajor(new double[rows.Count], rows.Count, 1);
            var objective = family.Create(
                noFeatures,
                [.. rows.Select(row => row.Second)],
                new() { Offsets = [.. rows.Select(row => row.First)] },
                settings
            );
            return [new("deviance", 2 * objective.Evaluate([0], new double[1]))];
        }
        catch (ArgumentException)
        {
            _notes.Add(NoteKind.NotJudged, $"no deviance is given, as the target holds values that the {model.Loss} loss does not allow.");
            return [];
        }
    }

    private Measure[] Errors((Prediction[] Rows, Targets Targets)[] parts)
    {
        if (parts.Select(part => part.Targets.FirstWord).OfType<string>().FirstOrDefault() is { } word)
        {
            _notes.Add(NoteKind.NotJudged, $"no error is given, as the target holds text, such as {word}.");
            return [];
        }

        var errors = parts
            .SelectMany(part => part.Rows.Zip(part.Targets.Numbers, (row, target) => row.Value - target))
            .Where(error => !double.IsNaN(error))
            .ToList();
        JudgedRows = errors.Count;
        return JudgedRows == 0
            ? []
            : [new("RMSE", Math.Sqrt(errors.Average(error => error * error))), new("MAE", errors.Average(Math.Abs))];
    }
}
