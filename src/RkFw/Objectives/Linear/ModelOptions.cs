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

    /// <summary>
    /// How much each row counts, also in means and deviations: a weight of 2 is the row twice, and one of 0 no row at all.
    /// All 1 by default.
    /// </summary>
    public double[]? RowWeights { get; init; }

    /// <summary>
    /// Columns, from 0, whose weights the region does not bound. They are minimised out as the intercept is, so x holds only
    /// the other columns, in their order.
    /// </summary>
    public int[]? FreeColumns { get; init; }

    /// <summary>A known term of each row's score, such as the log of its exposure in a <see cref="Poisson"/> model.</summary>
    public double[]? Offsets { get; init; }

    /// <summary>Adds ½ × Ridge × ‖x‖² to the loss. Over an <see cref="L1Ball"/> that is the elastic net.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is negative or not finite.</exception>
    public double Ridge
    {
        get;
        init => field = Require.NonNegative(value, nameof(Ridge));
    }

    internal RowSums Sums { get; init; } = RowSums.Local;

    internal void CheckThatRanksAgree(Matrix matrix)
    {
        if (Sums.IsLocal)
            return;

        double[] own = [matrix.Columns, Intercept ? 1 : 0, Standardize ? 1 : 0, Ridge, FreeColumns?.Sum(column => column + 1.0) ?? 0],
            all = Sums.Gather(own);
        for (int rank = 1; rank < Sums.Ranks; rank++)
        {
            var other = all.AsSpan(rank * own.Length, own.Length);
            if (other[0] != all[0])
                throw new ArgumentException($"The matrix has {other[0]} columns on rank {rank}, but {all[0]} on rank 0.", nameof(matrix));
            if (!other.SequenceEqual(all.AsSpan(0, own.Length)))
                throw new ArgumentException($"The model's options on rank {rank} differ from those on rank 0.");
        }
    }

    internal void Check(Matrix matrix)
    {
        if (RowWeights is not null)
        {
            Require.Length(RowWeights, matrix.Rows, "the matrix's rows");
            Require.Each(RowWeights, weight => weight >= 0, "at least 0");
        }

        if (Offsets is not null)
        {
            Require.Length(Offsets, matrix.Rows, "the matrix's rows");
            Require.Finite(Offsets);
        }

        if (FreeColumns is null)
            return;
        Require.Indices(FreeColumns, matrix.Columns);
        if (FreeColumns.Distinct().Count() == matrix.Columns)
            throw new ArgumentException("Every column is free, which leaves the region nothing to bound.", nameof(matrix));
    }
}
