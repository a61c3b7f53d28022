namespace RkFw.Data;

/// <summary>A table that has been read and coded, with a loss on it.</summary>
public sealed class TableProblem
{
    /// <summary>Past this ratio of deviations, a radius that suits the largest column all but shuts the smallest out.</summary>
    private const double UnequalScales = 300;

    internal TableProblem(Dataset data, FitOptions options, List<Note> notes, CancellationToken cancellation)
    {
        Data = data = options.MinClassRows > 0 ? data.WithoutClassesUnder(options.MinClassRows, notes) : data;
        Options = options;
        var target = new TargetChoice(data, options, notes);
        (Loss, Labels, TargetName) = (target.Loss, target.Classes, target.Name);
        (Settings, Objective) = NewObjective(target.Values(), cancellation);
        Regions = new(data, options, Objective.Features);
        if (Objective.UnresolvedColumns is [_, ..] unresolved)
        {
            notes.Add(
                NoteKind.ColumnsLeftOut,
                $"{Mention.Columns(unresolved.Select(j => data.Features[j].Title))}: the values differ only in their last digit, and were taken for constant."
            );
        }

        WarnOfScales(notes);
        WarnOfOffsets(notes);
        Notes = notes;
    }

    /// <summary>The files or the other source.</summary>
    public string Name => Data.Name;

    /// <summary>How many rows are fitted.</summary>
    public long Rows => Data.Rows;

    /// <summary>The loss, as given or as chosen from the target.</summary>
    public LossKind Loss { get; }

    /// <summary>Where Huber's loss turns linear, or the quantile loss's smoothing; null for any other.</summary>
    public double? Delta => Settings.Delta;

    /// <summary>The classes, the positive one of two last; empty for a regression.</summary>
    public IReadOnlyList<string> Classes => [.. (Labels ?? []).Select(label => label.Text)];

    /// <summary>How each column was read and coded.</summary>
    public IReadOnlyList<ColumnReport> Columns => field ??= [.. ColumnReport.Of(Data)];

    /// <summary>The name of each column of <see cref="Matrix"/>, such as <c>area</c> or <c>region = north</c>.</summary>
    public IReadOnlyList<string> Features => field ??= [.. Data.Features.Select(feature => feature.Title)];

    /// <summary>The coded rows.</summary>
    public Matrix Matrix => Data.Matrix;

    /// <summary>The function to minimise, for a solve of your own.</summary>
    public LinearModel Objective { get; }

    /// <summary>What was decided, filled and left out.</summary>
    public IReadOnlyList<Note> Notes { get; }

    /// <summary>The options that it was prepared with.</summary>
    public FitOptions Options { get; }

    internal Dataset Data { get; }

    internal Label[]? Labels { get; }

    internal RegionChoice Regions { get; }

    internal LossSettings Settings { get; }

    /// <summary>What the objective's λ is times glmnet's, which is for the mean loss.</summary>
    internal double LambdaScale => Objective.Rows.Total;

    private string TargetName { get; }

    /// <summary>Chooses a radius by cross-validation unless the options give one or a λ, and fits.</summary>
    /// <exception cref="TableException">The rows are too few to cross-validate.</exception>
    public TableFit Fit(CancellationToken cancellationToken = default) =>
        TableException.Naming(Name, () => new TableFit(this, new Fitter(this, cancellationToken).Run()));

    /// <summary>The options' region at a radius.</summary>
    public IRegion RegionOf(double radius) => Regions.Ball(radius);

    /// <summary>A solution's λ as <see cref="FitOptions.Lambda"/> has it; null for a region that is no lasso or group lasso.</summary>
    /// <remarks>It is 0 for an answer well inside its ball, where the gradient is only what the tolerance or rounding left.</remarks>
    public double? LambdaOf(Solution solution) =>
        solution is { Status: Status.Converged, Region: INormBall ball } && ball.NormOf(solution.X) < (1 - 1e-6) * ball.Radius
            ? 0
            : solution?.Lambda / LambdaScale;

    /// <summary>What an entry of x stands for: a feature, and with several outputs a class.</summary>
    public string NameOf(int coordinate)
    {
        var (output, feature) = Math.DivRem(coordinate, Objective.Features.Count);
        string title = Data.Features[Objective.Features.ColumnOf(feature)].Title;
        return Objective.Features.Outputs > 1 ? $"{title}, for {Labels![output].Text}" : title;
    }

    /// <summary>
    /// Beside an intercept, the indicators of a two-level column are each other's negatives, so every split of their weight ties in
    /// the 1-norm. These are the features of each such pair.
    /// </summary>
    internal (int First, int Second)[] OppositeFeatures()
    {
        if (!Regions.IsPlainLasso || !Options.Intercept || Options.Ridge > 0)
            return [];

        var features = Objective.Features;
        var columns = Enumerable.Range(0, features.Count).GroupBy(j => Data.Features[features.ColumnOf(j)].Index);
        return [.. columns.Where(levels => levels.Count() == 2).Select(pair => (pair.First(), pair.Last()))];
    }

    /// <summary>The rows, the features and the loss, in a few words.</summary>
    public override string ToString() =>
        $"{Words.Count(Data.Rows, "row")}, "
        + $"{Words.Count((Data.Origin as LibSvmOrigin)?.Features ?? Data.Features.Count, "feature")}{(Options.Standardize ? " standardised" : "")}; "
        + $"{Names.Of(Loss)} loss on {Mention.Render(TargetName, setting => setting)}"
        + LossFamily.Of(Loss).Describe(Settings)
        + Labels switch
        {
            [var negative, var positive] when Loss == LossKind.Logistic =>
                $", {Words.Quote(positive.Text)} against {Words.Quote(negative.Text)}",
            null => Loss == LossKind.Logistic ? ", as proportions" : "",
            _ => $", {Labels.Length} classes",
        };

    private (LossSettings, LinearModel) NewObjective(double[] y, CancellationToken cancellation)
    {
        var options = new ModelOptions
        {
            Intercept = Options.Intercept,
            Standardize = Options.Standardize,
            Ridge = Options.Ridge,
            RowWeights = Data.Weights,
            Offsets = Data.Offsets,
            FreeColumns = Data.Free,
            Sums = Options.Processes,
        };
        try
        {
            var family = LossFamily.Of(Loss);
            var settings = family.Complete(new(Options.Delta, Options.Power, Options.Quantile, HasClasses: Labels is not null), () =>
                new RobustScale(Data, y, options, Options.Solve, cancellation).Estimate()
            );
            return (settings, family.Create(Data.Matrix, y, options, settings));
        }
        catch (ArgumentException fault) when (fault.Data[nameof(ModelOptions.FreeColumns)] is int column)
        {
            throw new TableException(
                $"{Mention.Column(Data.Features[column].Title)} is collinear with the intercept and the other free columns, "
                    + $"so its weight is not determined. Take it out of {Setting.Free}."
            );
        }
    }

    /// <summary>Under a log link, warns of positive offsets whose logarithms explain the targets better than they do themselves.</summary>
    private void WarnOfOffsets(List<Note> notes)
    {
        var rows = Objective.Rows;
        if (Options.Offset is null || Objective.Loss.Link != Link.Log || !(rows.Range(Data.Offsets).Low > 0))
            return;

        // Poisson's log-likelihood with the best intercept, but for a constant.
        double Likelihood(double[] offsets)
        {
            double largest = rows.Range(offsets).High;
            double[] targets = Objective.Loss.Targets;
            return rows.Mean([.. offsets.Select((offset, i) => targets[i] * (offset - largest))])
                - rows.Mean(targets) * Math.Log(rows.Mean([.. offsets.Select(offset => Math.Exp(Math.Min(0, offset - largest)))]));
        }
        if (Likelihood([.. Data.Offsets!.Select(offset => offset > 0 ? Math.Log(offset) : 0)]) > Likelihood(Data.Offsets!))
        {
            string name = ((TableOrigin)Data.Origin).Offset!.Value.Name;
            notes.Add(
                NoteKind.Offset,
                $"an offset is a logarithm, but {Mention.Column(name)} looks like an exposure itself. If it is, use {Setting.Exposure} {Words.Argument(name)}."
            );
        }
    }

    private void WarnOfScales(List<Note> notes)
    {
        // An indicator counts as the 0 and 1 that it holds, however rare its level.
        var scales = ((Data.Origin as TableOrigin)?.Codings ?? [])
            .Select(coding => (coding.Column, Scale: coding.Levels is null ? coding.Deviation : 0.5))
            .Where(entry => entry.Scale > 0 && !(Data.Free ?? []).Any(j => Data.Features[j].Index == entry.Column.Index))
            .OrderBy(entry => entry.Scale)
            .ToList();
        if (!Options.Standardize && scales is [var least, .., var most] && most.Scale >= UnequalScales * least.Scale)
        {
            notes.Add(
                NoteKind.Scales,
                $"{Mention.Column(most.Column.Name)} varies {Words.Number(most.Scale / least.Scale, 2)} times as much as "
                    + $"{Mention.Column(least.Column.Name)}, so the radius favours it. Add {Setting.Standardize} to treat all columns alike."
            );
        }
    }
}
