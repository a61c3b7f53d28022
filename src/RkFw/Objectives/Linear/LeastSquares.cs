namespace RkFw;

/// <summary>The function ½‖Ax − y‖².</summary>
/// <param name="matrix">A, with one row an observation.</param>
/// <param name="targets">y.</param>
/// <param name="options">Intercept, standardisation and row weights; none by default.</param>
/// <exception cref="ArgumentException">The lengths differ, or a target or a row weight is not valid.</exception>
public sealed class LeastSquares(Matrix matrix, ReadOnlySpan<double> targets, ModelOptions? options = null)
    : LinearModel(matrix, new HuberLoss(Require.Finite(targets), double.PositiveInfinity), options);
