namespace RkFw;

/// <summary>
/// One row's loss ℓ(score, target), which must be convex and smooth in the score. Fit it with a <see cref="GeneralizedLinearModel"/>.
/// </summary>
public abstract class RowLoss
{
    /// <summary>Whether ℓ is never below 0, as a deviance is not. A fit that is nearly perfect is then certified by its value alone.</summary>
    public virtual bool IsNonNegative => false;

    /// <summary>As the tool and a saved model call it; null for a loss of the user's own.</summary>
    internal virtual string? Name => null;

    internal virtual Link Link => Link.Identity;

    /// <summary>Whether a row may have this target. By default every finite number is allowed.</summary>
    public virtual bool Accepts(double target) => true;

    /// <summary>Evaluates a block of rows. All the spans have one length, and several threads may call this at once.</summary>
    /// <param name="scores">Each row's a · x, with the intercept and any offset.</param>
    /// <param name="targets">Each row's target.</param>
    /// <param name="values">Where to write ℓ. It may be infinite at a score far from the answer.</param>
    /// <param name="slopes">Where to write its derivative in the score.</param>
    /// <param name="curvatures">Where to write its second derivative. That only steers the solver, so a guess costs time and no accuracy.</param>
    public abstract void Evaluate(
        ReadOnlySpan<double> scores,
        ReadOnlySpan<double> targets,
        Span<double> values,
        Span<double> slopes,
        Span<double> curvatures
    );

    /// <summary>eᵈ − 1 − d, given eᵈ. Near 0 its terms cancel, and six terms of its series are exact to rounding.</summary>
    private protected static double ExponentialRemainder(double d, double exponential) =>
        Math.Abs(d) < 0.01 ? d * d / 2 * (1 + d / 3 * (1 + d / 4 * (1 + d / 5 * (1 + d / 6 * (1 + d / 7))))) : exponential - 1 - d;
}
