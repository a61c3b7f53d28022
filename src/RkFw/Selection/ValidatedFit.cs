namespace RkFw;

/// <summary>One radius of a <see cref="CrossValidation"/>.</summary>
public sealed class ValidatedFit
{
    internal ValidatedFit(double radius, double loss, double standardError, Solution solution) =>
        (Radius, Loss, StandardError, Solution) = (radius, loss, standardError, solution);

    /// <summary>The radius.</summary>
    public double Radius { get; }

    /// <summary>The mean loss over the held-out rows of all folds.</summary>
    public double Loss { get; }

    /// <summary>Whether every fold's own solve converged. If not, <see cref="Loss"/> is that of the points where they ended.</summary>
    public bool FoldsConverged { get; internal init; }

    /// <summary>The standard error of <see cref="Loss"/>, from its spread between the folds.</summary>
    public double StandardError { get; }

    /// <summary>The fit to all rows at this radius.</summary>
    public Solution Solution { get; }

    /// <summary>Empty unless <see cref="CrossValidationOptions.KeepsFoldModels"/>.</summary>
    internal FoldModel[] FoldModels { get; init; } = [];
}
