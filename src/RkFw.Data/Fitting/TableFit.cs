namespace RkFw.Data;

/// <summary>A feature that has a weight.</summary>
/// <param name="Name">Its name, as in <see cref="TableProblem.Features"/>.</param>
/// <param name="Weights">Its weight in the table's units; for the multinomial loss, one for each class.</param>
/// <param name="Bounded">Its largest weight as the region bounds it, which is standardised if the fit was. Null for a free column.</param>
public sealed record SelectedFeature(string Name, IReadOnlyList<double> Weights, double? Bounded);

/// <summary>A table's fit: the model, its certificate, and how well it predicts rows that it did not see.</summary>
public sealed class TableFit
{
    private readonly Fit _fit;
    private readonly FittedModel _model;

    internal TableFit(TableProblem problem, Fit fit)
    {
        Problem = problem;
        _fit = fit;
        _model = new(problem, fit.Solution, problem.OppositeFeatures());
        HeldOut = fit.Validation is null ? [] : HeldOutQuality.Of(problem, fit.Validation, fit.Chosen!);

        List<Note> notes = [.. problem.Notes];
        if (Shortfall() is { } shortfall)
            notes.Add(NoteKind.NotConverged, shortfall);
        if (fit is { Chosen.FoldsConverged: false, Status: not Status.Stopped })
        {
            notes.Add(
                NoteKind.NotConverged,
                $"a fold's fit did not converge at the chosen radius, so its held-out loss is that of a rougher model. Try {Setting.Standardize}."
            );
        }
        Notes = notes;
    }

    /// <summary>What was fitted.</summary>
    public TableProblem Problem { get; }

    /// <summary>The model with the codings of its columns, to predict with or to save.</summary>
    public SavedModel Model => field ??= _model.ToSaved(Provenance());

    /// <summary>The answer of the solve, with its value and gap.</summary>
    public Solution Solution => _fit.Solution;

    /// <summary>How the fit ended.</summary>
    public Status Status => _fit.Status;

    /// <summary>The radius, as given or as chosen. Under a penalty it is the norm of the answer.</summary>
    public double Radius => _fit.Radius;

    /// <summary>The λ that was given, or that gives the same answer as the radius; null for a region that is no lasso or group lasso.</summary>
    public double? Lambda => Problem.Options.Lambda ?? (Problem.Options.Lambdas.Count > 0 ? Chosen!.Radius : Problem.LambdaOf(Solution));

    /// <summary>The steps of the final fit.</summary>
    public int Iterations => _fit.Iterations;

    /// <summary>The gradients of the final fit.</summary>
    public long GradientCalls => _fit.GradientCalls;

    /// <summary>The cross-validation, whose radii are any <see cref="FitOptions.Lambdas"/>; null if the radius or one λ was given.</summary>
    public CrossValidation? Validation => _fit.Validation;

    /// <summary>The radius of <see cref="Validation"/> that was chosen.</summary>
    public ValidatedFit? Chosen => _fit.Chosen;

    /// <summary>How well the folds' models at that radius predict their held-out rows; empty if the radius or λ was given.</summary>
    public IReadOnlyList<Measure> HeldOut { get; }

    /// <summary>The problem's notes, and then the fit's own.</summary>
    public IReadOnlyList<Note> Notes { get; }

    /// <summary>The intercept; for the multinomial loss, one for each class.</summary>
    public IReadOnlyList<double> Intercepts => _model.Intercepts;

    /// <summary>The free columns, and then the other features that have a weight, largest first.</summary>
    public IReadOnlyList<SelectedFeature> Selected => field ??= [.. _model.Selected()];

    /// <summary>A weight for each of the problem's features, in the table's units. For a LIBSVM file, one for each index up to the highest.</summary>
    /// <param name="output">For the multinomial loss, the place of a class.</param>
    public IEnumerable<double> Weights(int output = 0) => _model.AllWeights(output);

    private Provenance Provenance()
    {
        var options = Problem.Options;
        double? ridge = options.Ridge > 0 ? options.Ridge : null;
        return new(
            Names.Of(options.Region),
            Radius,
            options.Standardize,
            $"{Status}",
            Solution.Value,
            Solution.Gap,
            Problem.Delta,
            ridge,
            Lambda,
            Problem.Settings.Power,
            Problem.Settings.Quantile
        );
    }

    private string? Shortfall()
    {
        string bound = $"its loss is within {Words.Number(Solution.Gap)} of the least.",
            method = (Problem.Options.Method as Multistep)?.Certificate.Name ?? "the method";
        return Status switch
        {
            Status.Converged => null,
            Status.Stopped =>
                $"interrupted. This is the best point so far{(Validation is null ? "" : ", at the best radius so far")}; {bound}",
            Status.OutsideRegion =>
                $"did not converge: {Words.Plain(method)} is not a feasible scheme, and ended outside the region. Choose another {Setting.Method}.",
            Status.Stalled =>
                $"did not converge: rounding allows no further progress; {bound} Try {Setting.Standardize}, a smaller {Setting.Radius} or a larger {Setting.Tolerance}.",
            _ => $"did not converge in {Words.Count(Iterations, "step")}; {bound} Raise {Setting.Iterations}"
                + (Problem.Options.Method is null or Corrective ? "." : $", or leave out {Setting.Method}."),
        };
    }
}
