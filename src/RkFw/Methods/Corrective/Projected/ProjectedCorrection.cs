namespace RkFw;

/// <summary>
/// A projected Newton method: minimises a quadratic model of f over the chart's set, and moves towards that minimum as far as f
/// itself allows.
/// </summary>
internal sealed class ProjectedCorrection : ICorrection
{
    private const int MostModels = 25,
        Backtracks = 60,
        StepsToForget = 4;

    /// <summary>The products that one model may take. A learned one is rough, and its products cost more than many a gradient.</summary>
    private const int Products = 600,
        LearnedProducts = 25;

    /// <summary>The share of the threshold to aim for, which leaves room for the model's rounding when the gap is recomputed.</summary>
    private const double Margin = 0.6;

    private readonly Run _run;
    private readonly Curvature _curvature;
    private readonly Chart _chart;
    private readonly Descent _descent = new(memory: 1);
    private double[] _slopes = [],
        _trialSlopes = [],
        _target = [];
    private double _value,
        _lastGap = double.PositiveInfinity;
    private int _slowSteps;

    public ProjectedCorrection(Run run)
    {
        _run = run;
        _curvature = run.X.NewCurvature();
        _chart = run.Region.NewProjection(run.X.X.Length) is null ? run.Own(new BlockChart(run, _curvature)) : new Chart(run, _curvature);
    }

    private enum Outcome
    {
        Moved,
        NoDescent,
        NeverFinite,
    }

    private Span<double> Slopes => _slopes.AsSpan(0, _chart.Z.Length);

    private Span<double> Target => _target.AsSpan(0, _chart.Z.Length);

    public bool Step()
    {
        var x = _run.X;
        double guess = FirstCurvature();
        var goal = new Goal(Wanted: Margin * _run.Threshold, Trusted: _chart.Reduction * _run.Gap);

        // What was learned far away can hold some variables back for good.
        if (_run.Gap > _lastGap / 2 && ++_slowSteps % StepsToForget == 0)
            _curvature.Forget();
        _lastGap = _run.Gap;
        var solver = _chart.Widen();
        Vectors.Reserve(ref _trialSlopes, _chart.Z.Length);
        Vectors.Reserve(ref _target, _chart.Z.Length);
        _chart.Pull(x.Gradient, Vectors.Reserve(ref _slopes, _chart.Z.Length));
        _value = x.Value;
        bool moved = _value != _run.Value;
        for (int model = 0; model < MostModels; model++)
        {
            double gap = solver.Gap(_chart.Z, Slopes);
            if (model > 0 && (gap <= goal.Gap || !_run.AllowsMore()))
                break;

            _curvature.MoveTo(x.X, x.Gradient, guess);
            var modelGoal = _curvature.IsExact ? goal : new Goal(Wanted: Math.Max(0.5 * goal.Gap, 0.05 * gap), Trusted: 0);
            solver.Minimize(_chart.Z, Slopes, modelGoal, _curvature.IsLearned ? LearnedProducts : Products, Target);
            if (_curvature.IsExact && !Target.SequenceEqual(_chart.Z))
            {
                Target.CopyTo(_chart.Z);
                _chart.Place(_chart.Z);
                return true;
            }

            // The model's curvature bounds its slope, which holds where the product is lost in rounding.
            var outcome = Search(-0.5 * solver.Curving);
            if (outcome == Outcome.NoDescent)
            {
                solver.Vertex(Slopes, Target);
                outcome = Search(0);
            }

            // x is left where f is not finite, however near to where it was, so that measuring it reports the fault.
            if (outcome != Outcome.Moved)
                return moved || outcome == Outcome.NeverFinite;
            moved = true;
        }

        return true;
    }

    public Decomposition Freeze() => _chart.Freeze();

    public void Dispose() => _curvature.Dispose();

    /// <summary>The curvature under which the first step would reach about as far as the oracle's atom.</summary>
    private double FirstCurvature()
    {
        using var move = new Scratch(_run.X.X.Length);
        _run.X.X.CopyTo(move.Span);
        _run.Vertex.AddTo(move.Span, -1);
        double guess = _run.Gap / Vectors.Dot(move.Span, move.Span);
        return double.IsNormal(guess) ? guess : 1;
    }

    /// <summary>Moves to the target, or to a point on the way that is finite and low enough.</summary>
    private Outcome Search(double slopeBound)
    {
        double[] z = _chart.Z;
        var trialSlopes = _trialSlopes.AsSpan(0, z.Length);
        int trials = 0,
            finite = 0;
        for (; trials < Backtracks && !Target.SequenceEqual(z); trials++)
        {
            double slope = Math.Min(Vectors.DotOfDifference(Slopes, Target, z), slopeBound);
            if (!(slope < 0) || (trials > 0 && Vectors.DotOfDifferences(Target, z, Target, z) <= 1e-32 * Vectors.Dot(z, z) && finite > 0))
                break;

            _chart.Place(Target);
            _run.Evaluate();

            // Most often only the very end of the move lies on the edge of f's domain.
            double t = trials == 0 ? 0.9 : 0.3;
            if (_run.X.IsFinite)
            {
                finite++;
                _chart.Pull(_run.X.Gradient, trialSlopes);
                double rise = Vectors.DotOfDifferences(trialSlopes, Slopes, Target, z);
                _descent.Restart();
                if (_descent.TryAccept(Descent.Change(_value, _run.X.Value, slope, rise), slope, rise))
                {
                    Target.CopyTo(z);
                    (_slopes, _trialSlopes) = (_trialSlopes, _slopes);
                    _value = _run.X.Value;
                    return Outcome.Moved;
                }

                t = Descent.Shorter(slope, rise);
            }

            // Only entries that move are touched, so that those at a bound stay exactly there.
            for (int j = 0; j < z.Length; j++)
                _target[j] = z[j] + t * (_target[j] - z[j]);
            slopeBound *= t;
        }

        if (trials > 1 && finite == 0)
            return Outcome.NeverFinite;
        if (trials > 0)
        {
            _chart.Place(z);
            _run.Evaluate();
        }

        return Outcome.NoDescent;
    }
}
