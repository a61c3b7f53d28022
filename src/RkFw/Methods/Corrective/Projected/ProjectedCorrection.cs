namespace RkFw;

/// <summary>
/// A projected Newton method: minimises a quadratic model of f over the parametrisation's set, and moves towards that minimum as far as f
/// itself allows.
/// </summary>
internal sealed class ProjectedCorrection : ICorrection
{
    private const int MostModels = 25,
        StepsToForget = 4;

    /// <summary>The products that one model may take. A learned one is rough, and its products cost more than many a gradient.</summary>
    private const int Products = 600,
        LearnedProducts = 25;

    /// <summary>The share of the threshold to aim for, which leaves room for the model's rounding when the gap is recomputed.</summary>
    private const double Margin = 0.6;

    /// <summary>How much an inexact model may enlarge x on an open set. A longer step along a direction that has flattened out costs x its digits.</summary>
    private const double MostGrowth = 4;

    /// <summary>A joint step that fails has most often lifted one unlikely class, whose exponential makes a parabola cut it far too short.</summary>
    private const double LeastJointShare = 0.3;

    /// <summary>A joint step is a whole solve. What so many have left within the tolerance lies in a valley too flat for a Hessian in floats.</summary>
    private const int JointSteps = 2;

    private readonly Run _run;
    private readonly Curvature _curvature;
    private readonly Parametrisation _parametrisation;
    private readonly ArmijoSearch _armijo;
    private double[] _slopes = [],
        _trialSlopes = [],
        _target = [];
    private double _value,
        _lastGap = double.PositiveInfinity;
    private int _slowSteps;

    /// <param name="run">The solve.</param>
    /// <param name="isJoint">Whether a multinomial model's intercepts are variables beside x.</param>
    public ProjectedCorrection(Run run, bool isJoint = false)
    {
        _run = run;
        _armijo = isJoint ? new(memory: 1, leastShare: LeastJointShare) : new(memory: 1, isConvex: !run.MayCurveDown);

        // The model must be convex, which a Hessian that is learned always is.
        _curvature =
            isJoint ? new JointSoftmax((LinearModel)run.Objective)
            : run.MayCurveDown ? new LearnedCurvature(run.Objective)
            : run.X.NewCurvature();
        _parametrisation =
            _curvature is JointSoftmax joint ? new JointParametrisation(run, joint)
            : run.Region.NewProjection(run.X.X.Length) is null ? new BlockParametrisation(run, _curvature)
            : new Parametrisation(run, _curvature);
    }

    private enum Search
    {
        Moved,
        NoDescent,
        NeverFinite,
    }

    private Span<double> Slopes => _slopes.AsSpan(0, _parametrisation.Z.Length);

    private Span<double> Target => _target.AsSpan(0, _parametrisation.Z.Length);

    /// <summary>The gap that would be enough, unless the error of the model's gradient begins to count before that.</summary>
    private double StepGoal => Math.Max(Margin * _run.Threshold, _parametrisation.Reduction * _run.Gap);

    public Outcome Step()
    {
        if (_parametrisation is JointParametrisation && _run.Iteration >= JointSteps && _run.Gap <= _run.AllowedGap(_run.Value))
            return Outcome.Finished;

        var outcome = Descend();
        _parametrisation.End();
        return outcome;
    }

    public bool TryEnlarge(Region region) =>
        _parametrisation is JointParametrisation && _run.Region.Axes is { } before && region.Axes?.Enlarges(before) == true;

    public Decomposition Decompose() => _parametrisation.Decompose();

    public void Dispose() => _curvature.Dispose();

    private Outcome Descend()
    {
        double guess = FirstCurvature();

        // What was learned far away can hold some variables back for good.
        if (_run.Gap > _lastGap / 2 && ++_slowSteps % StepsToForget == 0)
            _curvature.Forget();
        _lastGap = _run.Gap;
        var solver = _parametrisation.IncludeVertex();
        solver.Extent = _run.Extent;
        Vectors.Reserve(ref _trialSlopes, _parametrisation.Z.Length);
        Vectors.Reserve(ref _target, _parametrisation.Z.Length);
        _value = _parametrisation.Begin(Vectors.Reserve(ref _slopes, _parametrisation.Z.Length));
        bool moved = _value != _run.Value;
        for (int model = 0; model < MostModels; model++)
        {
            double gap = solver.Gap(_parametrisation.Z, Slopes);
            if (model > 0 && (gap <= StepGoal || !_run.AllowsMore()))
                break;

            _parametrisation.MoveCurvature(Slopes, guess);
            double modelGoal = _curvature.IsExact ? StepGoal : Math.Max(0.5 * StepGoal, 0.05 * gap);
            solver.Minimize(_parametrisation.Z, Slopes, modelGoal, _curvature.IsLearned ? LearnedProducts : Products, Target);
            if (_curvature.IsExact && !Target.SequenceEqual(_parametrisation.Z))
            {
                Target.CopyTo(_parametrisation.Z);
                _parametrisation.Place(_parametrisation.Z);
                return Outcome.Moved;
            }

            // The model's curvature bounds its slope, which holds where the product is lost in rounding.
            var search = Backtrack(solver, -0.5 * solver.CurvatureAlongStep * ShortenOnOpenSet());

            if (search == Search.NoDescent)
            {
                solver.Vertex(_parametrisation.Z, Slopes, Target);
                search = Backtrack(solver, 0);
            }

            // x is left where f is not finite, however near to where it was, so that measuring it reports the fault.
            if (search != Search.Moved)
                return moved || search == Search.NeverFinite ? Outcome.Moved : Outcome.Finished;
            moved = true;
        }

        return Outcome.Moved;
    }

    /// <summary>The curvature under which the first step would reach about as far as the oracle's atom.</summary>
    private double FirstCurvature()
    {
        using var move = new Scratch(_run.X.X.Length);
        _run.X.X.CopyTo(move.Span);
        _run.Vertex.AddTo(move.Span, -1);
        double guess = _run.Gap / Vectors.Dot(move.Span, move.Span);
        return double.IsNormal(guess) ? guess : 1;
    }

    /// <summary>
    /// Where f has lost its curvature, nothing else would keep a step within the distance from which a line search can come back. Returns
    /// the share of the step that is left.
    /// </summary>
    private double ShortenOnOpenSet()
    {
        double[] z = _parametrisation.Z;
        double share =
            _run.Region.IsCompact || !z.AsSpan().ContainsAnyExcept(0.0)
                ? 1
                : MostGrowth * Vectors.LargestMagnitude(z) / Vectors.LargestMagnitude(Target);
        if (!(share < 1))
            return 1;

        ShortenMove(share);
        return share;
    }

    /// <summary>Only entries that move are touched, so that those at a bound stay exactly there.</summary>
    private void ShortenMove(double share)
    {
        double[] z = _parametrisation.Z;
        for (int j = 0; j < z.Length; j++)
            _target[j] = z[j] + share * (_target[j] - z[j]);
    }

    /// <summary>Each entry is measured against itself, because an entropy or a barrier can hinge on one that is far below the rest.</summary>
    private bool IsTargetWithinRounding()
    {
        double[] z = _parametrisation.Z;
        double norm = Math.Sqrt(Vectors.Dot(z, z));
        for (int j = 0; j < z.Length; j++)
        {
            if (Math.Abs(_target[j] - z[j]) > 2e-16 * (z[j] == 0 ? norm : Math.Abs(z[j])))
                return false;
        }

        return true;
    }

    /// <summary>Moves to the target, or to a point on the way that is finite and low enough.</summary>
    private Search Backtrack(ModelSolver solver, double slopeBound)
    {
        var move = new Move(this, solver, slopeBound);
        _armijo.Restart();
        if (_armijo.Search(ref move, _value, _run.ValueNoise) is { } taken)
        {
            Target.CopyTo(_parametrisation.Z);
            (_slopes, _trialSlopes) = (_trialSlopes, _slopes);
            _value = taken.Value;
            return Search.Moved;
        }

        if (move is { Trials: > 1, WasFinite: false } && !_run.X.IsConvex)
            return Search.NeverFinite;
        if (move.Trials > 0)
            _parametrisation.Evaluate(_parametrisation.Z, _trialSlopes.AsSpan(0, Slopes.Length));
        return Search.NoDescent;
    }

    private struct Move(ProjectedCorrection owner, ModelSolver solver, double slopeBound) : IMove
    {
        public int Trials { get; private set; }

        public bool WasFinite { get; private set; }

        private readonly double[] Z => owner._parametrisation.Z;

        public readonly double Slope()
        {
            if (owner.Target.SequenceEqual(Z) || (WasFinite && owner.IsTargetWithinRounding()))
                return 0;
            return Math.Min(Vectors.DotOfDifference(owner.Slopes, owner.Target, Z) + solver.PenaltyChange(Z, owner.Target), slopeBound);
        }

        public (double Value, double Rise) Evaluate()
        {
            Trials++;
            var trialSlopes = owner._trialSlopes.AsSpan(0, Z.Length);
            double value = owner._parametrisation.Evaluate(owner.Target, trialSlopes);
            if (!double.IsFinite(value))
                return (double.NaN, double.NaN);
            WasFinite = true;
            return (value, Vectors.DotOfDifferences(trialSlopes, owner.Slopes, owner.Target, Z));
        }

        public void Shorten(double share)
        {
            owner.ShortenMove(share);
            slopeBound *= share;
        }
    }
}
