using System.Collections.ObjectModel;

namespace RkFw.Data;

/// <summary>Where the weights of a table's fit must lie.</summary>
public enum RegionKind
{
    /// <summary>An <see cref="L1Ball"/>, which selects features.</summary>
    L1,

    /// <summary>A <see cref="NonNegativeL1Ball"/>.</summary>
    NonNegative,

    /// <summary>A <see cref="RkFw.Simplex"/>.</summary>
    Simplex,

    /// <summary>The Euclidean ball.</summary>
    L2,

    /// <summary>A <see cref="GroupNormBall"/>, which keeps or drops a column whole: all of its levels, for all classes. Its weight is √levels.</summary>
    Group,
}

/// <summary>
/// How to fit a table. The defaults are those of <c>rkfw fit</c>. A column is given by its name, or by its number from 1.
/// </summary>
public sealed record FitOptions
{
    /// <summary>Columns to leave out.</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>Columns whose values are levels, even if they are numbers.</summary>
    public IReadOnlyList<string> Categorical { get; init; } = [];

    /// <summary>Columns whose weights the radius does not bound.</summary>
    public IReadOnlyList<string> Free { get; init; } = [];

    /// <summary>A column that says how much each row counts.</summary>
    public string? Weights { get; init; }

    /// <summary>A column that is added to each row's score, such as a log exposure.</summary>
    public string? Offset { get; init; }

    /// <summary>A column of times, areas or populations, in proportion to which each row's mean grows. Its logarithm is the offset.</summary>
    /// <remarks>It needs a loss with a log link, and makes Poisson's the default.</remarks>
    public string? Exposure { get; init; }

    /// <summary>Leaves out the rows of each class that has fewer than so many. Cross-validation needs two. By default none is left out.</summary>
    public int MinClassRows { get; init; }

    /// <summary>Holds a dense table's numbers in single precision, in half the memory.</summary>
    public bool SinglePrecision { get; init; }

    /// <summary>By default logistic if the target is two classes, multinomial if it is more words, and otherwise squared.</summary>
    public LossKind? Loss { get; init; }

    /// <summary>
    /// Where Huber's loss turns linear, by default 1.345 robust deviations of a pilot fit's residuals; or the quantile loss's
    /// smoothing, by default 0.4 × q(1 − q) of them.
    /// </summary>
    public double? Delta { get; init; }

    /// <summary>The Tweedie loss's power, between 1 and 2. By default 1.5.</summary>
    public double? Power { get; init; }

    /// <summary>The quantile that the quantile loss fits, between 0 and 1. By default the median.</summary>
    public double? Quantile { get; init; }

    /// <summary>Whether to fit an intercept; true by default.</summary>
    public bool Intercept { get; init; } = true;

    /// <summary>Lets the radius bound the weights of columns scaled to unit deviation. Use it when their units differ.</summary>
    public bool Standardize { get; init; }

    /// <inheritdoc cref="ModelOptions.Ridge"/>
    public double Ridge { get; init; }

    /// <summary>Where the weights must lie.</summary>
    public RegionKind Region { get; init; }

    /// <summary>The size of the region. By default cross-validation chooses it.</summary>
    public double? Radius { get; init; }

    /// <summary>A penalty in place of a radius, as glmnet has it: the mean loss plus λ times the region's norm.</summary>
    public double? Lambda { get; init; }

    /// <summary>Values of <see cref="Lambda"/> for cross-validation to choose from.</summary>
    public IReadOnlyList<double> Lambdas { get; init; } = [];

    /// <summary>The least weight of some columns, or of features such as <c>region = north</c>, in the table's units.</summary>
    public IReadOnlyDictionary<string, double> Lower { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The greatest, likewise.</summary>
    public IReadOnlyDictionary<string, double> Upper { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>How many times the weights of some columns count in the norm. For 0, make the column <see cref="Free"/>.</summary>
    public IReadOnlyDictionary<string, double> PenaltyFactor { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <inheritdoc cref="CrossValidationOptions.Folds"/>
    public int Folds { get; init; } = new CrossValidationOptions().Folds;

    /// <inheritdoc cref="CrossValidationOptions.Seed"/>
    public int Seed { get; init; }

    /// <summary>A column that gives each row's fold.</summary>
    public string? FoldColumn { get; init; }

    /// <summary>A column whose groups of rows are never split between folds.</summary>
    public string? Group { get; init; }

    /// <inheritdoc cref="CrossValidationOptions.InTimeOrder"/>
    public bool InTimeOrder { get; init; }

    /// <summary>Takes the smallest radius, or the largest λ, whose held-out loss is within one standard error of the least.</summary>
    public bool WithinOneStandardError { get; init; }

    /// <summary>The method of the final fit. By default <see cref="Corrective"/>, which cross-validation always uses.</summary>
    public Method? Method { get; init; }

    /// <inheritdoc cref="SolveOptions.Tolerance"/>
    public double Tolerance { get; init; } = new SolveOptions().Tolerance;

    /// <summary>The most steps of the final fit.</summary>
    public int MaxIterations { get; init; } = new SolveOptions().MaxIterations;

    /// <inheritdoc cref="SolveOptions.MaxThreads"/>
    public int? MaxThreads { get; init; }

    /// <summary>Told how far the reading and the fit have come, often and from the thread that does them.</summary>
    public IProgress<TableProgress>? Progress { get; init; }

    /// <summary>Ends the fit early, with the best point so far and the status <see cref="Status.Stopped"/>.</summary>
    public CancellationToken Stop { get; init; }

    /// <summary>On an MPI cluster, <c>cluster.Share</c>. Each rank then reads its share of the files, and all get the same fit.</summary>
    public Func<ModelOptions, ModelOptions>? Share { get; init; }

    internal RowSums Processes => Share?.Invoke(new()).Sums ?? RowSums.Local;

    internal LossKind? ChosenLoss => Loss ?? (Exposure is null ? null : LossKind.Poisson);

    private bool IsPenalised => Lambda is not null || Lambdas.Count > 0;

    internal SolveOptions Solve =>
        new()
        {
            Tolerance = Tolerance,
            MaxIterations = MaxIterations,
            MaxThreads = MaxThreads,
        };

    /// <summary>Refuses, before any reading, what makes no sense whatever the table holds.</summary>
    internal void Check()
    {
        _ = (
            Solve,
            new CrossValidationOptions { Folds = Folds },
            new ModelOptions { Ridge = Ridge },
            Require.Size(Radius ?? 0, nameof(Radius))
        );
        if (!Enum.IsDefined(Region) || !Enum.IsDefined(Loss ?? default))
            throw new ArgumentException("Region or Loss is none of its named values.");
        _ = Require.Size(Lambda ?? 0, nameof(Lambda));
        _ = Require.Each([.. Lambdas], lambda => lambda >= 0, "at least 0", nameof(Lambdas));
        if (Mismatch() is { } mismatch)
            throw TableException.OfSetting(mismatch);
        if ((FoldColumn is null ? 0 : 1) + (Group is null ? 0 : 1) + (InTimeOrder ? 1 : 0) > 1)
            throw new ArgumentException("Give at most one of FoldColumn, Group and InTimeOrder.");
    }

    private string? Mismatch() =>
        this switch
        {
            { Delta: not null, Loss: not (LossKind.Huber or LossKind.Quantile) } =>
                $"{Setting.Delta} needs {Setting.HuberLoss} or {Setting.QuantileLoss}.",
            { Power: not null, Loss: not LossKind.Tweedie } => $"{Setting.Power} needs {Setting.TweedieLoss}.",
            { Power: not (null or (> 1 and < 2)) } => $"{Setting.Power} must lie strictly between 1 and 2.",
            { Quantile: not null, Loss: not LossKind.Quantile } => $"{Setting.Quantile} needs {Setting.QuantileLoss}.",
            { Quantile: not (null or (> 0 and < 1)) } => $"{Setting.Quantile} must lie strictly between 0 and 1.",
            { Exposure: not null, Offset: not null } => $"Give {Setting.Exposure} or {Setting.Offset}, not both.",
            { Exposure: not null, Loss: { } loss } when LossFamily.Of(loss).Link != Link.Log =>
                $"{Setting.Exposure} needs a {Setting.Loss} with a log link, such as poisson.",
            { MinClassRows: > 0, ChosenLoss: not (null or LossKind.Logistic or LossKind.Multinomial) } =>
                $"{Setting.MinClassRows} needs {Setting.LogisticLoss} or {Setting.MultinomialLoss}.",
            { Lambda: not null, Lambdas.Count: > 0 } => $"Give {Setting.Lambda} or {Setting.Lambdas}, not both.",
            { IsPenalised: true, Radius: not null } => $"Give {Setting.Lambda} or {Setting.Radius}, not both.",
            { IsPenalised: true, Method: not (null or Corrective) } =>
                $"{Setting.Method} needs a compact set, so give {Setting.Radius} in place of {Setting.Lambda}.",
            { Region: RegionKind.Simplex or RegionKind.L2 } when IsPenalised || PenaltyFactor.Count > 0 =>
                $"{(IsPenalised ? Setting.Lambda : Setting.PenaltyFactor)} needs the {Setting.Region} l1, nonnegative or group.",
            { Region: not (RegionKind.L1 or RegionKind.NonNegative) } when Lower.Count + Upper.Count > 0 =>
                $"{Setting.Lower} and {Setting.Upper} need the {Setting.Region} l1 or nonnegative.",
            _ => null,
        };
}
