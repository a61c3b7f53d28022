namespace RkFw;

/// <summary>How a <see cref="LinearModel"/> treats its data. None of these copies or changes the matrix.</summary>
public sealed record ModelOptions
{
    /// <summary>
    /// Adds an unconstrained intercept. It is minimised out at each evaluation, so it is no part of x and the gap covers it.
    /// </summary>
    public bool Intercept { get; init; }

    /// <summary>
    /// Divides each column by its population standard deviation, so that x, and the region, hold standardised weights.
    /// A constant column gets weight 0 beside an intercept, and is left unscaled without one.
    /// </summary>
    public bool Standardize { get; init; }

    /// <summary>How much each row counts, also in means and deviations: a weight of 2 is the row twice. All 1 by default.</summary>
    public double[]? RowWeights { get; init; }
}
