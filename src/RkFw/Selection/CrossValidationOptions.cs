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

    /// <summary>
    /// The radii to try. By default they start well below the length of the first step and grow by a quarter each time,
    /// until the held-out loss has clearly risen or the region no longer binds.
    /// </summary>
    public double[]? Radii { get; init; }

    /// <summary>The options of each solve. If their callback stops one, the search ends with the radii done so far.</summary>
    public SolveOptions Solve { get; init; } = new();

    /// <summary>Told of each radius as it is done.</summary>
    public IProgress<ValidatedFit>? Progress { get; init; }
}
