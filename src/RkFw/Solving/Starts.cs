namespace RkFw;

/// <summary>Finds where a run begins.</summary>
internal static class Starts
{
    /// <summary>A gap this many times the value comes from rounding at the very edge of f's domain, as with a singular matrix.</summary>
    private const double OnTheEdge = 1e12;

    /// <summary>At so many times the loss of the model with no features, most rows show no curvature.</summary>
    private const double Saturated = 10;

    /// <summary>Least squares is near its answer after a few steps, and a start need be no nearer.</summary>
    private const int SurrogateSteps = 20;

    /// <summary>Puts the run at its start, and measures it.</summary>
    public static void Begin(Run run, IRegion given, SolveOptions options)
    {
        if (options is { Start: not null, WarmStart: not null })
            throw new ArgumentException("Give either Start or WarmStart, not both.", nameof(options));
        if ((options.Start ?? options.WarmStart?.X) is { } point)
        {
            run.Start = FromCaller(run, given, point, options);
            if (
                run.X is LinearIterate linear
                && options.WarmStart?.Fit is var (units, freeTerms)
                && ReferenceEquals(units, linear.Model.Units)
            )
            {
                linear.Fit.Suggest(freeTerms);
            }
            run.Measure();
            return;
        }

        // A plan is large, and these steps never look back at the start, so it is written where it is needed and nowhere else.
        if (run is { IsCorrective: true, Region: TransportPolytope plans, Objective: GromovWasserstein })
        {
            plans.WriteProduct(run.X.X);
            run.Start = new(run.X.X, plans.Decompose);
            run.Measure();
            return;
        }

        double[]? own =
            run is { IsCorrective: true, Region: IConstrainedRegion constrained } && Plan.First(Traits.Of(run)) == Correction.Faces
                ? constrained.StartOfFaces(run)
                : null;
        var usual = new Decomposition(own is null ? Mixture.Of(run.DefaultStart().Copy()) : Mixture.Of(own));
        run.Start = usual;
        run.Evaluate();
        if (!run.X.IsConvex && !IsSound(run) && !TryInside(run))
            run.Start = usual;
        if (run.Objective is LinearModel model && IsSaturated(run, model))
            MoveToSmallScores(run, model, given);
        try
        {
            run.Measure();
        }
        catch (NotFiniteNumberException fault) when (!run.X.IsConvex && !run.X.IsFinite)
        {
            throw new NotFiniteNumberException(
                $"{fault.Message} No point was found at which f and its gradient are finite. If there is one, set Start to it."
            );
        }
    }

    private static Decomposition FromCaller(Run run, IRegion given, double[] point, SolveOptions options)
    {
        string name = options.Start is null ? nameof(options.WarmStart) : nameof(options.Start);
        var warm = options.WarmStart;
        if (warm?.Factors is null || run.Objective is not IPatterned)
            Require.Length(point, run.Objective.Dimension, "the objective", name);
        var start = new Point(Require.Finite(point, name), warm?.Factors);

        // Atoms that stand for factors serve only the run that made them.
        if (warm?.Decomposition is { } known && warm.Region == given && run.Region.Axes is null && run.Region.NewSpectralSet() is null)
            return known;
        if (options.CheckStart && Membership.Contains(run.Region, start, run.Deadline, thorough: false) == false)
            throw new ArgumentException($"The start is outside the region ({given.GetType().Name}).", name);
        return run.Region.Split(start);
    }

    /// <summary>Whether a region that lies far from the origin has given a start at which a link function overflows, or nearly does.</summary>
    private static bool IsSaturated(Run run, LinearModel model) =>
        model.Loss is { Link: not Link.Identity, Outputs: 1 }
        && run.X.X.AsSpan().ContainsAnyExcept(0.0)
        && (!run.X.IsFinite || (run.IsCorrective && run.X.Value > Saturated * ((INonNegative)model).NullLoss));

    /// <summary>Least squares overflows nowhere, so it can find the point of the region whose scores are nearest to 0.</summary>
    private static void MoveToSmallScores(Run run, LinearModel model, IRegion given)
    {
        var options = new SolveOptions { MaxIterations = SurrogateSteps, TimeLimit = run.Deadline.Remaining };
        using var surrogate = new Solver(model.SquaredScores(), given, new Corrective(), options, run.Deadline.Cancellation);
        surrogate.Solve();
        var (usual, value) = (run.Start, run.X.IsFinite ? run.X.Value : double.PositiveInfinity);
        run.Start = run.Region.Split(new([.. surrogate.X]));
        run.Evaluate();
        if (surrogate.Status == Status.OutsideRegion || !(run.X.Value < value))
            run.Start = usual;
    }

    private static bool IsSound(Run run) =>
        run.X.IsFinite
        && Vectors.LargestMagnitude(run.X.Gradient) * Vectors.LargestMagnitude(run.X.X) <= OnTheEdge * (1 + Math.Abs(run.X.Value));

    /// <summary>Entropies and barriers are not finite at the atoms, so points further and further inside are tried.</summary>
    private static bool TryInside(Run run)
    {
        foreach (double[] candidate in Inside(run))
        {
            run.Start = run.Region.Split(new(candidate));
            run.Evaluate();
            if (IsSound(run))
                return true;
        }

        return false;
    }

    /// <summary>
    /// The region's centre, then means of more and more atoms. Asking the oracle against the mean so far finds the coordinates
    /// that no atom has used yet; an offset leans the means to one side of a ball.
    /// </summary>
    private static IEnumerable<double[]> Inside(Run run)
    {
        // Every coordinate of a small region gets its turn, and a large one is still given up soon.
        const int MostAtoms = 4096;
        int n = run.Objective.Dimension;
        if (run.Region.Centre(n) is { } centre)
            yield return centre;

        var atom = run.NewAtom();
        foreach (int lean in new[] { 0, -1, 1 })
        {
            double[] mean = run.DefaultStart().ToArray();
            for (int count = 2, most = Math.Min(2 * n + 2, MostAtoms); count <= most && run.AllowsMore(); count++)
            {
                double offset = (2 * lean + 1e-3) * (Vectors.LargestMagnitude(mean) > 0 ? Vectors.LargestMagnitude(mean) : 1);
                run.Oracle(Array.ConvertAll(mean, entry => entry + offset), atom);
                Vectors.Lerp(mean, atom.ToArray(), 1.0 / count, mean);
                if (int.IsPow2(count) || count == most)
                    yield return [.. mean];
            }
        }
    }
}
