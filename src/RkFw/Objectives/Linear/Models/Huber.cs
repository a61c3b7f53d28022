namespace RkFw;

/// <summary>Regression that resists outliers: the sum over the residuals r = Ax − y of ½r² where |r| ≤ δ, and δ(|r| − ½δ) beyond.</summary>
/// <param name="matrix">A, with one row an observation.</param>
/// <param name="targets">y.</param>
/// <param name="delta">δ, in the units of y.</param>
/// <param name="options">Intercept, standardisation, row weights and more; none by default.</param>
/// <exception cref="ArgumentException">The lengths differ, δ is not positive, or a target or a row weight is not valid.</exception>
public sealed class Huber(Matrix matrix, ReadOnlySpan<double> targets, double delta, ModelOptions? options = null)
    : LinearModel(matrix, targets, nameof(targets), options, (y, rows, given) =>
        HuberLoss.Of(y, Require.Positive(delta), rows, given.Intercept)
    );
