namespace RkFw;

/// <summary>One radius of a <see cref="CrossValidation"/>.</summary>
public sealed class ValidatedFit
{
    internal ValidatedFit(double radius, double loss, double standardError, Solution solution) =>
        (Radius, Loss, StandardError, Solution) = (radius, loss, standardError, solution);

    /// <summary>The radius.</summary>
    public double Radius { get; }

    /// <summary>The mean loss of the held-out rows, averaged over the folds.</summary>
    public double Loss { get; }

    /// <summary>The standard error of that average.</summary>
    public double StandardError { get; }

    /// <summary>The fit to all rows at this radius.</summary>
    public Solution Solution { get; }
}
