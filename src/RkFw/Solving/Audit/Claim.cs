namespace RkFw;

/// <summary>What a solver hands to the <see cref="Audit"/>: the numbers that the user will get, and evidence that spares it work.</summary>
/// <param name="Point">x.</param>
/// <param name="Ending">Why the solver stopped. <see cref="Status.Converged"/> is only its opinion.</param>
/// <param name="Vertex">The oracle's answer, at its most exact, to <paramref name="Gradient"/>.</param>
/// <param name="Gradient">The solver's gradient at x.</param>
internal sealed record Claim(Point Point, Status Ending, Atom Vertex, double[] Gradient)
{
    /// <summary>The weights of a linear model's intercept and free columns.</summary>
    public double[] FreeTerms { get; init; } = [];

    /// <summary>For a linear model, any slopes of its rows to try as a dual point, with their products.</summary>
    public ColumnProducts? Dual { get; init; }

    /// <summary>Set only if this value and <see cref="Gradient"/> are what the user's own objective returned for x.</summary>
    public double? OwnValue { get; init; }

    /// <inheritdoc cref="Workspace.Extent"/>
    public double Extent { get; init; }

    /// <summary>Whether x was made from the start and the oracle's atoms by convex weights alone.</summary>
    public bool IsConvexCombination { get; init; }
}

/// <summary>What the <see cref="Audit"/> found.</summary>
internal readonly record struct Verdict(Status Status, double Value, double Gap)
{
    public double Reach { get; init; } = double.PositiveInfinity;

    /// <summary>λ, for a penalty or the ball of its norm.</summary>
    public double? Multiplier { get; init; }
}
