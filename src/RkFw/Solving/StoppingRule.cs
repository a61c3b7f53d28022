using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// When a solve should stop and ask the <see cref="Audit"/>. A large constant in f makes a relative tolerance loose, so a method with
/// a line search goes on past it to a finer goal, for as long as it makes headway.
/// </summary>
/// <param name="criterion">The tolerances.</param>
/// <param name="nullLoss">For the default method on a loss that cannot be negative, that of the model with no features; otherwise 0.</param>
internal sealed class StoppingRule(Criterion criterion, double nullLoss)
{
    /// <summary>The steps within which the gap must halve, once it is within the tolerance.</summary>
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

    /// <summary>Whether the run's own figures are within the tolerance.</summary>
    public bool MeetsTolerance(Run run) =>
        run.Gap <= criterion.AllowedGap(run.Value) || (nullLoss > 0 && run.Value <= criterion.Tolerance * nullLoss);

    /// <summary>The gap to aim for.</summary>
    public double Goal(Run run)
    {
        if (!run.Moves.HasLineSearch)
            return criterion.AllowedGap(run.Value);

        double decrease = Math.Abs(criterion.StartValue - run.Value),
            goal = criterion.AbsoluteTolerance + criterion.Tolerance * Math.Min(Math.Abs(run.Value), decrease);
        if (!criterion.IsStrict)
            return goal;

        // The two terms vanish at an optimum inside the region, as every one on an open set is. A loss holds no constant to guard
        // against, so a margin will do, unless the last digits come with the same Newton step.
        double margin = nullLoss > 0 && (run.Region.UsesExtent || !run.X.IsQuadratic) ? Math.Sqrt(criterion.Tolerance) * goal : 0;
        return Math.Min(goal, Math.Max(margin, criterion.GoalFromTerms(run.GradientDotX, run.GradientDotVertex)));
    }

    /// <summary>Whether the solve has met its goal, or come as near as it will.</summary>
    public bool IsDone(Run run)
    {
        if (run.WasStepExact)
            return true;

        // Separable classes let a loss fall until it underflows. At the tolerance's fourth power nothing more is to be had.
        if (nullLoss > 0 && run.Value <= Math.Pow(criterion.Tolerance, 4) * nullLoss)
            return true;

        // A gap that is only small beside f at the start may be rounding, which the audit will tell.
        if (!MeetsTolerance(run) && run.Gap > criterion.Tolerance * criterion.Reference)
            return false;

        if (run.Iteration != _lastStep)
        {
            _isDone = HasNoHeadway(run);
            _lastStep = run.Iteration;
            _lastGap = run.Gap;
        }

        return _isDone || run.Gap <= Goal(run);
    }

    /// <summary>The rule for the next solve of a path.</summary>
    public StoppingRule Next() => new(criterion, nullLoss);

    /// <summary>How much an entry of the gradient changes when those of x lose their last bits.</summary>
    private static double Noise(Run run)
    {
        double[] shaken = [.. run.X.X];
        for (int j = 0; j < shaken.Length; j++)
            shaken[j] *= 1 - (1 + j % 3) * 2.3e-16;

        run.Target.Place(shaken);
        run.Target.Evaluate();
        run.CountGradient();
        (run.X as LinearIterate)?.CompleteGradient();
        if (!run.Target.IsFinite)
            return double.NaN;

        var change = shaken.AsSpan();
        TensorPrimitives.Subtract<double>(run.Target.Gradient, run.X.Gradient, change);
        return Vectors.LargestMagnitude(change);
    }

    /// <summary>A quick guess at whether the rounding of x alone causes the gap.</summary>
    private bool IsRounding(Run run)
    {
        if (_probe?.Step != run.Iteration)
            _probe = (run.Iteration, Noise(run));

        using var way = new Scratch(run.X.X.Length);
        run.X.X.CopyTo(way.Span);
        run.Vertex.AddTo(way.Span, -1);
        double floor = _probe.Value.Noise * Vectors.SumOfMagnitudes(way.Span) + 2.3e-16 * Vectors.DotOfMagnitudes(run.X.Gradient, run.X.X);
        return run.Gap <= RoundingMargin * floor;
    }

    private bool HasNoHeadway(Run run)
    {
        if (run.Gap <= Goal(run))
            return false;

        if (run.Gap <= _recordGap / 2)
            (_recordGap, _recordStep) = (run.Gap, run.Iteration);
        int patience = criterion.IsStrict ? CorrectivePatience : Math.Max(SmallStepPatience, _recordStep);
        if (run.Iteration - _recordStep >= patience && MeetsTolerance(run))
            return true;

        // Where f curves down, the gap rises and falls whatever the rounding.
        bool mayBeRounding = (run.Gap > _lastGap / 2 && !run.MayCurveDown) || run.Gap <= Suspect * criterion.Reference;
        if (!mayBeRounding || run.Iteration < _nextProbe)
            return false;

        // A probe costs a gradient, so they grow rarer as the steps go by.
        _nextProbe = run.Iteration + 1 + run.Iteration / 8;
        return IsRounding(run);
    }
}
