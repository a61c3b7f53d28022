namespace RkFw;

/// <summary>How to run a <see cref="CrossValidation"/>.</summary>
public sealed record CrossValidationOptions
{
    /// <summary>The number of folds, 5 by default; with fewer rows, one a row.</summary>
    public int Folds
    {
        get;
        init => field = Require.AtLeast(value, 2, nameof(Folds));
    } = 5;

    /// <summary>Decides which rows fall into which fold.</summary>
    public int Seed { get; init; }

    /// <summary>Each row's fold, as any numbers, in place of random folds. There is one fold for each different number.</summary>
    public int[]? FoldOfRow { get; init; }

    /// <summary>Each row's group, as any numbers. A group, such as one patient's rows, is never split between folds.</summary>
    public int[]? Groups { get; init; }

    /// <summary>
    /// Takes the rows to be in time order, and cuts them into one more block than there are folds. Each fold learns from the blocks
    /// before its own.
    /// </summary>
    public bool InTimeOrder { get; init; }

    /// <summary>
    /// The radii to try. By default they start well below the length of the first step and grow by a quarter each time,
    /// until the held-out loss has clearly risen or the region no longer binds, and no column of a smaller scale has yet to enter.
    /// </summary>
    public double[]? Radii { get; init; }

    /// <summary>The options of each solve. If their callback stops one, the cross-validation ends with the radii done so far.</summary>
    public SolveOptions Solve { get; init; } = new();

    /// <summary>Told of each radius as it is done.</summary>
    public IProgress<ValidatedFit>? Progress { get; init; }

    internal bool CallbackIsThreadSafe { get; init; }

    /// <summary>Whether to keep each fold's model at each radius, so that held-out rows can be judged by other measures than the loss.</summary>
    internal bool KeepsFoldModels { get; init; }
}
