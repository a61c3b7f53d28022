namespace RkFw;

/// <summary>The mean over the rows of log(1 + exp(−yᵢ aᵢ·x)), with yᵢ = ±1. It does not overflow at any score.</summary>
/// <param name="matrix">A, with one row an observation.</param>
/// <param name="labels">Any two values, of which the larger is the positive class. If all are equal, they are positive if above 0.
/// More than two values from 0 to 1 are proportions, whose loss is half the binomial deviance; give the trials as row weights.</param>
/// <param name="options">Intercept, standardisation, row weights and more; none by default.</param>
/// <exception cref="ArgumentException">The lengths differ, there are three classes, or there is one class and an intercept.</exception>
public sealed class Logistic(Matrix matrix, ReadOnlySpan<double> labels, ModelOptions? options = null)
    : LinearModel(matrix, labels, nameof(labels), options, (labels, rows, _) => LogisticLoss.Of(labels, rows));
