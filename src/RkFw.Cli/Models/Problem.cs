namespace RkFw.Cli;

/// <summary>A dataset with a loss on it.</summary>
internal sealed class Problem
{
    public static readonly string[] Losses = ["squared", "logistic", "huber"];

    /// <summary>Two values that each occur this often are taken for classes, if no loss is given.</summary>
    private const int RowsOfAClass = 5;

    public Problem(Dataset data, string? loss, double? delta, ModelOptions options, Action<string> note)
    {
        var targets = data.Targets;
        (Data, Options, Loss) = (data, options, loss ?? (LooksLikeClasses(targets) ? "logistic" : "squared"));
        if (Loss == "logistic")
        {
            Classes = TwoClasses();
            int positive = targets.Labels.IndexOf(Classes[1]);
            Objective = new Logistic(data.Matrix, [.. targets.Classes.Select(index => index == positive ? 1.0 : -1)], options);
            if (loss is null)
            {
                note(
                    $"the target has two values, {Words.List(Classes.Select(label => label.Text))}, so the loss is logistic. "
                        + "Choose another with --loss."
                );
            }

            return;
        }

        if (targets.FirstWord is { } word)
        {
            throw new InputException(
                $"{data.Name}: {Target} holds text, such as {word}, but the {Loss} loss needs numbers. "
                    + "Mend it, choose the target with --target, or for two classes use --loss logistic."
            );
        }

        double[] y = [.. targets.Numbers];
        Delta = Loss == "huber" ? delta ?? RobustScale(y) : null;
        Objective = Delta is { } threshold ? new Huber(data.Matrix, y, threshold, options) : new LeastSquares(data.Matrix, y, options);
    }

    public Dataset Data { get; }

    public ModelOptions Options { get; }

    public string Loss { get; }

    public double? Delta { get; }

    public Label[]? Classes { get; }

    public LinearModel Objective { get; }

    private string Target => Data.Origin is TableOrigin { Target: { } column } ? $"the target ({Words.Quote(column.Name)})" : "the label";

    public Model ModelAt(double[] x)
    {
        var fit = Objective.GetCoefficients(x);

        // Adding 0 turns −0 into 0.
        var weights = Data.Features.Zip(fit.Weights, (feature, weight) => (Feature: feature, Weight: weight + 0.0));
        return new(
            Loss,
            fit.Intercept + 0.0,
            [.. weights.Where(entry => entry.Weight != 0 || Data.Origin is TableOrigin)],
            Classes,
            Data.Origin
        );
    }

    public override string ToString() =>
        $"{Words.Count(Data.Matrix.Rows, "row")}, "
        + $"{Words.Count((Data.Origin as LibSvmOrigin)?.Features ?? Data.Features.Count, "feature")}{(Options.Standardize ? " standardised" : "")}; "
        + $"{Loss} loss on {Target}"
        + (
            Delta is { } delta ? $" with δ = {Words.Number(delta)}"
            : Classes is [var negative, var positive] ? $", {Words.Quote(positive.Text)} against {Words.Quote(negative.Text)}"
            : ""
        );

    private static bool LooksLikeClasses(Targets targets) =>
        targets.Labels.Count == 2
        && (
            targets.Labels.All(label => double.IsNaN(label.Number))
            || targets.Classes.CountBy(index => index).All(group => group.Value >= RowsOfAClass)
        );

    /// <summary>1.345 robust standard deviations of the target, the usual threshold for 95% efficiency on Gaussian noise.</summary>
    private static double RobustScale(double[] y)
    {
        double median = y.Order().ElementAt(y.Length / 2);
        double[] deviations = [.. y.Select(value => Math.Abs(value - median)).Order()];
        return deviations[y.Length / 2] is > 0 and var typical ? 1.345 * 1.4826 * typical
            : deviations[^1] > 0 ? deviations.Average()
            : 1;
    }

    /// <summary>The larger number, or the later word, is the positive class.</summary>
    private Label[] TwoClasses() =>
        Data.Targets.Labels is { Count: 2 } labels
            ?
            [
                .. labels
                    .OrderBy(label => label.Number)
                    .ThenBy(label => label.Text, StringComparer.OrdinalIgnoreCase)
                    .ThenBy(label => label.Text, StringComparer.Ordinal),
            ]
        : Data.Targets.Labels is [var only] && !Options.Intercept && !double.IsNaN(only.Number)
            ? only.Number > 0 ? [new("-1", -1), only]
                : [only, new("1", 1)]
        : throw new InputException(
            $"{Data.Name}: the logistic loss needs two classes, but {Target} has "
                + $"{(Data.Targets.Labels.Count == 1 ? "only " : "")}"
                + $"{Words.List(Data.Targets.Labels.Select(label => label.Text))}. "
                + "Mend the labels, or choose another --target or --loss."
        );
}
