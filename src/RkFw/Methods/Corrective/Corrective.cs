namespace RkFw;

/// <summary>
/// Fully corrective Frank-Wolfe, the default. A step takes in what the oracle finds, then minimises over a part of the region that
/// holds it and x: the hull of the atoms so far, the coordinates in play, or a matrix's factors.
/// </summary>
public sealed class Corrective : Method
{
    internal override bool TakesSmallSteps => false;

    internal override StepRule RuleFor(StepOptions options) =>
        (options.Rule ?? StepRule.LineSearch) == StepRule.LineSearch
            ? StepRule.LineSearch
            : throw new ArgumentException("Corrective chooses its own steps. Leave StepRule unset, or use Blended.", nameof(options));

    internal override IMethodState Begin(Run run) => run.Own(new State(run));

    /// <summary>A correction's name in docs/methods.md and in <c>Solution.Route</c>.</summary>
    internal static string NameOf(Correction kind) =>
        kind switch
        {
            Correction.Hull => "hull",
            Correction.Projected => "projected Newton",
            Correction.Joint => "joint Newton",
            Correction.Gram => "Gram matrix",
            Correction.Sparse => "sparse Newton",
            Correction.Interior => "interior point",
            Correction.Factors => "factors",
            Correction.Vertices => "vertex steps",
            Correction.Pairwise => "pairwise steps",
            _ => "faces",
        };

    /// <summary>Takes the steps of the correction that the plan names, and ends when they get nowhere.</summary>
    private sealed class State : IMethodState, IDisposable
    {
        /// <summary>At so many times the loss of the model with no features, most rows are saturated and show no curvature.</summary>
        private const double FarStart = 10;

        private readonly Run _run;
        private readonly Traits _traits;
        private Correction _kind;
        private Correction? _lastRun;
        private ICorrection _correction;
        private Outcome _outcome;
        private double _value,
            _gap,
            _halvedGap;
        private int _idle,
            _slow;
        private bool _hasTriedFaces;

        public State(Run run)
        {
            (_run, _traits) = (run, Traits.Of(run));
            _kind = Plan.First(_traits);
            _correction = New(_kind);
        }

        public string Route { get; private set; } = "";

        public bool Step()
        {
            if (_run is { Iteration: 0, X: LinearIterate { IsQuadratic: false } } && _run.Value > FarStart * _run.NullLoss)
                RestartIfLower();

            WatchProgress();
            var standing = _correction.Standing with
            {
                Outcome = _slow == Plan.SlowSteps ? Outcome.Slow : _outcome,
                Steps = _run.Iteration,
                HasTriedFaces = _hasTriedFaces,
            };
            if (Plan.Next(_traits, _kind, standing) is var next && next != _kind)
                HandOver(next);
            if (_idle >= Plan.Patience)
                return false;

            if (_lastRun != _kind)
                Route = _lastRun is null ? NameOf(_kind) : $"{Route}, then {NameOf(_kind)}";
            _lastRun = _kind;
            _hasTriedFaces |= _kind == Correction.Faces;
            _outcome = _correction.Step();
            return _outcome != Outcome.Finished;
        }

        public Decomposition Decompose() => _correction.Decompose();

        public bool TryEnlarge(Region region)
        {
            (Route, _lastRun) = ("", null);
            return _correction.TryEnlarge(region);
        }

        public void Dispose() => _correction.Dispose();

        private ICorrection New(Correction kind) =>
            kind switch
            {
                Correction.Hull => new HullCorrection(_run),
                Correction.Projected => new ProjectedCorrection(_run),
                Correction.Joint => new ProjectedCorrection(_run, isJoint: true),
                Correction.Vertices => new VertexCorrection(_run),
                Correction.Pairwise => new PairwiseCorrection(_run),
                Correction.Gram => new GramCorrection(_run, (LinearIterate)_run.X, _run.Region.Bounds!),
                Correction.Sparse => new SparseCorrection(_run, (LinearIterate)_run.X),
                Correction.Interior => new SparseCorrection(_run, (LinearIterate)_run.X, startsInside: true),
                Correction.Factors => new FactorCorrection(_run, _run.Region.NewSpectralSet()!),
                _ => ((IConstrainedRegion)_run.Region).NewFaceCorrection(_run),
            };

        private void WatchProgress()
        {
            if (_run.Iteration == 0)
                (_value, _gap, _halvedGap) = (double.MaxValue, double.MaxValue, double.MaxValue);
            bool isRecord = _run.Value < _value - 1e-15 * Math.Abs(_run.Value) || _run.Gap < 0.999 * _gap;
            _idle = isRecord ? 0 : _idle + 1;
            (_value, _gap) = (Math.Min(_value, _run.Value), Math.Min(_gap, _run.Gap));
            _slow = _run.Gap <= _halvedGap / 2 ? 0 : _slow + 1;
            _halvedGap = _slow == 0 ? _run.Gap : _halvedGap;
        }

        private void HandOver(Correction next)
        {
            _run.Start = _correction.HandOver();
            _run.Measure();

            // Only a hull knows that entries of the gradient may be estimates.
            (_run.X as LinearIterate)?.StopScreening();
            Replace(next);
            _idle = 0;
        }

        private void RestartIfLower()
        {
            bool isLower = _run.ValueAtDefaultStart() < _run.Value / 2;
            if (isLower)
                _run.Start = new(Mixture.Of(_run.DefaultStart().Copy()));

            // Asking the region for its start overwrites what its oracle left behind.
            _run.Measure();
            if (isLower)
                Replace(Plan.First(_traits));
        }

        private void Replace(Correction kind)
        {
            var fresh = New(kind);
            _correction.Dispose();
            (_correction, _kind, _outcome) = (fresh, kind, Outcome.Moved);
        }
    }
}
