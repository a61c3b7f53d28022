using System.Numerics.Tensors;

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
    private (int Step, double Noise)? _probe;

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

    /// <summary>The rule for the next solve of a path. That starts where this one ended, so a probe made there still holds.</summary>
    public StoppingRule Next(int lastStep) =>
        new(options, startValue, isCorrective) { _probe = _probe?.Step == lastStep ? (0, _probe.Value.Noise) : null };

    /// <summary>How much an entry of the gradient changes when those of x lose their last bits.</summary>
    private static double Noise(Run run)
    {
        double[] shaken = [.. run.X.X];
        for (int j = 0; j < shaken.Length; j++)
            shaken[j] *= 1 - (1 + j % 3) * 2.3e-16;
        run.Target.Place(shaken);
        run.Target.Evaluate();
        run.CountGradient();
        run.X.Sharpen();
        if (!run.Target.IsFinite)
            return double.NaN;

        var change = shaken.AsSpan();
        TensorPrimitives.Subtract<double>(run.Target.Gradient, run.X.Gradient, change);
        return Math.Abs(change[Vectors.IndexOfMaxMagnitude(change)]);
    }

    /// <summary>The gap that the rounding of x alone causes; NaN if f is not finite that near.</summary>
    private double Floor(Run run)
    {
        if (_probe?.Step != run.Iteration)
            _probe = (run.Iteration, Noise(run));

        using var way = new Scratch(run.X.X.Length);
        run.X.X.CopyTo(way.Span);
        run.Vertex.AddTo(way.Span, -1);
        TensorPrimitives.Abs(way.Span, way.Span);
        double reach = Vectors.Sum(way.Span);
        return RoundingMargin * (_probe.Value.Noise * reach + 2.3e-16 * Vectors.DotOfMagnitudes(run.X.Gradient, run.X.X));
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
