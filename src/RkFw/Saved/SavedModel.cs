using System.Globalization;

namespace RkFw;

/// <summary>
/// A fitted linear model with the names and codings of its columns, as <c>rkfw fit --save</c> writes it. It is immutable, so threads
/// can share it, and it uses no reflection, so it works under Native AOT.
/// </summary>
public sealed class SavedModel
{
    internal SavedModel(ModelDocument document)
    {
        Document = document;
        Link = document.FindLink()!.Value;
        Terms =
        [
            .. document.Features.Select(feature => new Term(feature, ignoresCase: document.Reading is not null)).Where(term => term.IsUsed),
        ];
        Intercepts = document.Intercepts ?? [document.Intercept];
        Columns = [.. Terms.Select(term => term.Name)];
        Classes = [.. (document.Classes ?? []).Select(label => label.Label)];
    }

    /// <summary>squared, huber, logistic, multinomial, poisson, gamma, tweedie or quantile.</summary>
    public string Loss => Document.Loss;

    /// <summary>The columns that a prediction needs. A LIBSVM file's are named by their indices.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The classes, the positive one of two last; empty for a regression.</summary>
    public IReadOnlyList<string> Classes { get; }

    /// <summary>False if the file records that its fit ended in any other way than <see cref="Status.Converged"/>.</summary>
    public bool Converged => Document.Fit is null or { Status: nameof(Status.Converged) };

    internal ModelDocument Document { get; }

    internal Link Link { get; }

    internal Term[] Terms { get; }

    internal double[] Intercepts { get; }

    /// <summary>Reads a model of any released version.</summary>
    /// <exception cref="InvalidDataException">The file is not a model, is damaged, or is of a newer version.</exception>
    public static SavedModel Load(string path)
    {
        using var stream = File.OpenRead(path);
        return new(ModelFile.Read(stream, path));
    }

    /// <inheritdoc cref="Load(string)"/>
    public static SavedModel Load(Stream stream) => new(ModelFile.Read(stream, "The stream"));

    /// <summary>Makes a model to save from a solve of your own. It holds no offsets.</summary>
    /// <param name="model">What was solved.</param>
    /// <param name="solution">The answer.</param>
    /// <param name="columns">A name for each column of the matrix.</param>
    /// <param name="target">The name of the target, by which <c>rkfw predict</c> finds it.</param>
    /// <exception cref="ArgumentException">The lengths differ, a name is repeated, or the loss is your own.</exception>
    public static SavedModel From(LinearModel model, Solution solution, IReadOnlyList<string> columns, string target = "target")
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(solution);
        ArgumentNullException.ThrowIfNull(columns);
        if (model.Loss is BlockLoss { Row.Name: null })
        {
            throw new ArgumentException(
                $"A file cannot hold the loss {model.Loss.Name}. Keep Solution.Coefficients instead.",
                nameof(model)
            );
        }

        Require.Length<string>([.. columns], model.Features.Matrix.Columns, "the matrix's columns", nameof(columns));
        if (columns.Append(target).CountBy(name => name).FirstOrDefault(count => count.Value > 1).Key is { } repeated)
            throw new ArgumentException($"The name '{repeated}' is given twice.", nameof(columns));

        Require.Length(solution.X, model.Dimension, "the objective", nameof(solution));

        // A solve of the model behind another objective has no coefficients of its own.
        Coefficients[] fits = solution.Fit is null ? model.CoefficientsOfEachOutput(solution.X) : [.. solution.Coefficients];
        StoredFeature Feature(string name, int j)
        {
            var (weight, weights) = ModelDocument.Split(Array.ConvertAll(fits, fit => fit.Weights[j]));
            return new(j + 1, weight, name, model.Features.Moments?.Means[j], weights);
        }

        var classes = model.Loss.Classes?.Select(label => new StoredClass(Cells.Level(label), label)).ToArray();
        var document = ModelDocument.Of(model.Loss, Array.ConvertAll(fits, fit => fit.Intercept), [.. columns.Select(Feature)], classes);
        double radius = solution.Radius ?? (solution.Region as Region)?.Axes?.Radius ?? 0;
        return new(
            document with
            {
                Table = new(columns.Count + 1, Header: true, target, columns.Count + 1),
                Fit = new(
                    solution.Region!.GetType().Name,
                    radius,
                    model.Options.Standardize,
                    $"{solution.Status}",
                    solution.Value,
                    solution.Gap
                ),
            }
        );
    }

    /// <summary>Writes a temporary file and renames it, so that the path never holds half a model.</summary>
    public void Save(string path) => OutputFile.Write(path, Save);

    /// <summary>Writes the model as JSON.</summary>
    public void Save(Stream stream) => ModelFile.Write(Document, stream);

    /// <summary>Predicts one row, given by column name. A name may differ in case, and columns that the model does not use are passed over.</summary>
    /// <typeparam name="TValue">Numbers, durations, text, true and false, or <see cref="object"/> for a mix. Values are read as a table's cells are.</typeparam>
    /// <param name="row">Each column's value. Null, NaN, an empty string or NA is missing, and is treated as it was in the fit.</param>
    /// <exception cref="ArgumentException">A column that the model needs is absent, or holds text in place of a number.</exception>
    public Prediction Predict<TValue>(IEnumerable<KeyValuePair<string, TValue>> row)
    {
        ArgumentNullException.ThrowIfNull(row);
        KeyValuePair<string, TValue>[] cells = [.. row];
        var find = Cells.Finder(cells.Select(cell => cell.Key));
        double[] scores = [.. Intercepts];
        List<string> unseen = [];
        foreach (var term in Terms)
        {
            int place = find(term.Name);
            if (place < 0 && Document.Libsvm is not null)
                continue;
            if (place < 0)
                throw new ArgumentException($"The model needs the column '{term.Name}', which the row lacks.", nameof(row));

            var cell = CellOf(cells[place].Value);
            if (!term.IsCategory)
                term.Add(NumberIn(cell, term, nameof(row)), scores);
            else if (!term.Add(Cells.Level(cell.ToString()), scores))
                unseen.Add(term.Name);
        }

        var prediction = Predict(scores)
            ?? throw new ArgumentException("The row's values are so large that its prediction overflows.", nameof(row));
        prediction.UnseenLevels = unseen;
        return prediction;
    }

    /// <summary>What some scores mean; null if they overflow.</summary>
    internal Prediction? Predict(ReadOnlySpan<double> scores)
    {
        if (Vectors.IndexOfNonFinite(scores) >= 0)
            return null;
        if (Link == Link.Logit)
        {
            double positive = 1 / (1 + Math.Exp(-scores[0]));
            return Classes.Count == 0
                ? new(positive)
                : new(positive, Classes[scores[0] > 0 ? 1 : 0], [1 / (1 + Math.Exp(scores[0])), positive]);
        }

        if (Link != Link.Softmax)
        {
            double value = Link == Link.Log ? Math.Exp(scores[0]) : scores[0];
            return double.IsFinite(value) ? new(value) : null;
        }

        double[] all = scores.ToArray();
        double best = all.Max(),
            total = all.Sum(score => Math.Exp(score - best));
        return new(1 / total, Classes[Array.IndexOf(all, best)], Array.ConvertAll(all, score => Math.Exp(score - best) / total));
    }

    /// <summary>A plain number has a point, whatever the model's data had. Any other is written as it was there.</summary>
    private double? Parse(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : NumberText.Read(text, Document.Reading?.DecimalMark ?? '.');

    /// <summary>A value of any other type is taken as the text that it prints.</summary>
    private Cell CellOf(object? value)
    {
        var cell = Cell.From(value);
        cell = cell.Kind == CellKind.Unusable ? Cell.Of(Convert.ToString(value, CultureInfo.InvariantCulture)) : cell;
        bool IsSpeltAs(string word) =>
            word.Equals(cell.ToString(), StringComparison.OrdinalIgnoreCase) || (Parse(word) is { } code && code == Parse(cell.ToString()));
        return (Document.Reading?.Missing ?? []).Any(IsSpeltAs) ? default : cell;
    }

    private double NumberIn(Cell cell, Term term, string parameter)
    {
        var (kind, number) = (cell.Kind, cell.NumberIn(term.Unit));
        if (kind != CellKind.Number && Cells.IsMissing(cell.Text))
            kind = CellKind.Missing;
        else if (kind != CellKind.Number && Parse(cell.Text) is { } bare)
            (kind, number) = (CellKind.Number, bare);
        else if (kind != CellKind.Number)
            kind = Amounts.Read(cell.Text, term.Unit, isNumeric: true, Parse, out number);

        if (kind is CellKind.Missing or CellKind.Error)
        {
            return term.Fill
                ?? throw new ArgumentException(
                    $"The column '{term.Name}' is missing its value, and the model has none to fill in.",
                    parameter
                );
        }
        return kind == CellKind.Number && double.IsFinite(number) && term.Accepts(number)
            ? number
            : throw new ArgumentException(
                $"The column '{term.Name}' holds '{cell}', which is not a {(term.IsExposure ? "positive" : "finite")} number.",
                parameter
            );
    }
}
