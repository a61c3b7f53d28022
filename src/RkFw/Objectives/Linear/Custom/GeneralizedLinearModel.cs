namespace RkFw;

/// <summary>The mean over the rows of any <see cref="RowLoss"/>, with sparse data, intercepts, paths and cross-validation.</summary>
/// <param name="matrix">A, with one row an observation.</param>
/// <param name="targets">y.</param>
/// <param name="loss">The loss of one row.</param>
/// <param name="options">Intercept, standardisation, row weights and more; none by default.</param>
/// <exception cref="ArgumentException">
/// The lengths differ, the loss does not accept a target, its slopes disagree with its values, or the best intercept is infinite.
/// </exception>
public sealed class GeneralizedLinearModel(Matrix matrix, ReadOnlySpan<double> targets, RowLoss loss, ModelOptions? options = null)
    : LinearModel(matrix, targets, nameof(targets), options, (y, rows, _) =>
        new BlockLoss(loss ?? throw new ArgumentNullException(nameof(loss)), y, rows)
    );
