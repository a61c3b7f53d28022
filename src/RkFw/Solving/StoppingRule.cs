namespace RkFw;

/// <summary>
/// When a gap is small enough. A solve has converged once the gap is small beside f at the start or now. But a bad start or a
/// large constant in f makes that loose, so a method that searches goes on to a finer goal, for as long as it makes headway.
/// </summary>
/// <param name="options">The tolerances.</param>
/// <param name="startValue">f at the start; on a path, at the start of the first solve.</param>
/// <param name="isCorrective">Whether the method converges fast enough to be held to a goal that no start or constant loosens.</param>
internal sealed class StoppingRule(SolveOptions options, double startValue, bool isCorrective)
{
    /// <summary>The steps within which the gap must halve, once the solve has converged.</summary>
    private const int CorrectivePatience = 20,
        SmallStepPatience = 1000;

    /// <summary>One sample of the rounding can fall this far short of another.</summary>
    private const double RoundingMargin = 4;

    /// <summary>A gap this small beside f at the start is probed before another step, as steps on noise only spread x over more atoms.</summary>
    private const double Suspect = 1e-12;

    private double _lastGap = double.PositiveInfinity,
        _recordGap = double.PositiveInfinity;
    private int _recordStep,
        _nextProbe,
        _lastStep = -1;
    private bool _isDone;

    /// <summary>The size of f that the tolerance is relative to, beside its present one.</summary>
    public double Reference { get; set; } = Math.Abs(startValue);

    public bool HasConverged(Run run) => run.Gap <= Loose(run);

    public double Goal(Run run)
    {
        if (!run.Searches)
            return Loose(run);

        // The two terms of the gap depend on neither the start nor a constant. They vanish at an optimum inside the region.
        double goal = options.Tolerance * Math.Min(Math.Abs(run.Value), Math.Abs(startValue - run.Value));
        if (isCorrective)
            goal = Math.Min(goal, Math.Sqrt(options.Tolerance) * (Math.Abs(run.Level) + Math.Abs(run.VertexLevel)));
        return options.AbsoluteTolerance + goal;
    }

    /// <summary>Whether a solve that has converged should stop: it has met the goal, or come as near as it will.</summary>
    public bool IsDone(Run run)
    {
        if (run.Iteration != _lastStep)
        {
            _isDone = HasNoHeadway(run);
            _lastStep = run.Iteration;
            _lastGap = run.Gap;
        }

        return _isDone || run.Gap <= Goal(run);
    }

    /// <summary>The gap that the rounding of x alone causes: how the gradient changes when the entries lose their last bits.</summary>
    private static double Floor(Run run)
    {
        double[] x = run.X.X,
            shaken = [.. x];
        for (int j = 0; j < x.Length; j++)
            shaken[j] *= 1 - (1 + j % 3) * 2.3e-16;
        run.Target.Place(shaken);
        run.Target.Evaluate();
        run.CountGradient();

        double noise = 0,
            reach = 0;
        double[] vertex = run.Vertex.ToArray();
        for (int j = 0; j < x.Length; j++)
        {
            noise = Math.Max(noise, Math.Abs(run.Target.Gradient[j] - run.X.Gradient[j]));
            reach += Math.Abs(vertex[j] - x[j]);
        }

        return run.Target.IsFinite ? RoundingMargin * (noise * reach + 2.3e-16 * Vectors.DotOfMagnitudes(run.X.Gradient, x)) : 0;
    }

    private double Loose(Run run) => options.AbsoluteTolerance + options.Tolerance * Math.Max(Reference, Math.Abs(run.Value));

    private bool HasNoHeadway(Run run)
    {
        if (run.Gap <= Goal(run))
            return false;
        if (run.Gap <= _recordGap / 2)
            (_recordGap, _recordStep) = (run.Gap, run.Iteration);
        if (run.Iteration - _recordStep >= (isCorrective ? CorrectivePatience : Math.Max(SmallStepPatience, _recordStep)))
            return true;
        bool mayBeRounding = run.Gap > _lastGap / 2 || run.Gap <= Suspect * Reference;
        if (!mayBeRounding || run.Iteration < _nextProbe)
            return false;

        // A probe costs a gradient, so they grow rarer as the steps go by.
        _nextProbe = run.Iteration + 1 + run.Iteration / 8;
        return run.Gap <= Floor(run);
    }
}
