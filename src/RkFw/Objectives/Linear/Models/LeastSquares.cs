namespace RkFw;

/// <summary>The function ½‖Ax − y‖².</summary>
/// <param name="matrix">A, with one row an observation.</param>
/// <param name="targets">y.</param>
/// <param name="options">Intercept, standardisation, row weights and more; none by default.</param>
/// <exception cref="ArgumentException">The lengths differ, or a target or a row weight is not valid.</exception>
public sealed class LeastSquares(Matrix matrix, ReadOnlySpan<double> targets, ModelOptions? options = null)
    : LinearModel(matrix, targets, nameof(targets), options, (y, rows, given) =>
        HuberLoss.Of(y, double.PositiveInfinity, rows, given.Intercept)
    );
