namespace RkFw;

/// <summary>A run's side of the <see cref="Audit"/>: it makes the claim, and turns the verdict into a solution.</summary>
internal sealed class Auditee
{
    private readonly Run _run;
    private readonly Criterion _criterion;
    private readonly Audit _audit;
    private readonly LinearOracle _oracle;
    private (Claim Claim, Verdict Verdict)? _last;

    public Auditee(Run run, Criterion criterion)
    {
        _run = run;
        _criterion = criterion;
        _audit = run.Own(new Audit(run.Objective, criterion));
        var atom = run.NewAtom();
        _oracle = (gradient, noise) => run.ExactOracle(gradient, atom, noise);
    }

    /// <summary>The verdict on the last claim.</summary>
    public Status Status => _last!.Value.Verdict.Status;

    /// <inheritdoc cref="Audit.Scores"/>
    public ReadOnlySpan<double> Scores => _audit.Scores;

    /// <summary>A copy of the last claim's free terms.</summary>
    public double[] FreeTerms =>
        _run.Objective is GramModel gram ? gram.FreeTerms(_last!.Value.Claim.Point.X) : [.. _last!.Value.Claim.FreeTerms];

    /// <summary>Hands the run's certified x to the audit.</summary>
    public Status Submit(Status ending)
    {
        var claim = new Claim(_run.X.Point, ending, _run.Vertex, _run.X.Gradient)
        {
            // These have just come from the objective itself, and Gromov-Wasserstein's would take a matrix product to find again.
            OwnValue = _run is { X: GeneralIterate } or { X.IsFresh: true, Objective: GromovWasserstein } ? _run.X.Value : null,
            IsConvexCombination = _run.StayedInside,
            Extent = _run.Extent,
        };

        // Least squares through a Gram cache has no rows at hand, so they are fitted now.
        using var rows = _run is { Objective: LinearModel model, X: not LinearIterate } ? new LinearIterate(model) : null;
        rows?.Place(_run.X.X);
        rows?.Evaluate();
        if ((rows ?? _run.X) is LinearIterate linear)
            claim = claim with { FreeTerms = linear.Fit.Theta, Dual = linear.Fit.HasConverged ? linear.Products : null };

        _last = (claim, _audit.Judge(claim, _run.Region, _run.Deadline, _oracle));
        return Status;
    }

    /// <summary>A copy of the last claim, with the audit's verdict on it.</summary>
    public Solution ToSolution(IRegion given, Decomposition? atoms)
    {
        var (claim, verdict) = _last!.Value;
        var model = _run.Objective as LinearModel ?? (_run.Objective as GramModel)?.Model;

        return new(verdict)
        {
            X = [.. claim.Point.X],
            Fit = model is null ? null : new(model.Units, FreeTerms),
            Decomposition = atoms,
            Factors = claim.Point.Factors,
            Region = given,
            Radius = (given as Region)?.Penalty?.Ball.NormOf(claim.Point.X) ?? (given as INormBall)?.Radius,
            Lambda = (given as Region)?.Penalty?.Lambda ?? verdict.Multiplier,
            StartSize = Math.Abs(_criterion.StartValue),
        };
    }
}
