namespace RkFw;

/// <summary>
/// Fully corrective Frank-Wolfe, the default. A step takes in what the oracle finds, then minimises over a part of the region that
/// holds it and x: the hull of the atoms so far, the coordinates in play, or a matrix's factors.
/// </summary>
public sealed class Corrective : Method
{
    private const int SmallBox = 100;

    internal override bool TakesSmallSteps => false;

    internal override StepRule RuleFor(StepOptions options) =>
        (options.Rule ?? StepRule.LineSearch) == StepRule.LineSearch
            ? StepRule.LineSearch
            : throw new ArgumentException("Corrective chooses its own steps. Leave StepRule unset, or use Blended.", nameof(options));

    internal override IMethodState Begin(Run run) => run.Own(new State(run));

    /// <summary>The correction that keeps to the hull of the oracle's atoms.</summary>
    internal static ICorrection OnAtoms(Run run) => run.X.HasHull ? new HullCorrection(run) : new ProjectedCorrection(run);

    private static ICorrection Choose(Run run)
    {
        if (run.Region.NewSpectralSet() is { } spectral)
            return new FactorCorrection(run, spectral);

        if (run.Region.Penalty is { } penalty)
            return penalty.AxesAt(1) is null ? new ProjectedCorrection(run) : OnAtoms(run);

        // A large box of finite bounds is often well-conditioned, and then gradient steps are done before a Gram matrix would be made.
        int dimension = run.X.X.Length;
        if (run.Region is Box box && (!box.IsCompact || dimension <= SmallBox) && GramCorrection.For(run) is { } gram)
            return gram;
        if (run.Region is ICorrectingRegion region && region.IsCorrectionDue(run))
            return region.NewCorrection(run);
        bool hasOneHull =
            run.Region.Axes is not null || (run.Region.BlocksOf(dimension).Length == 1 && run.Region.NewProjection(dimension) is null);
        return hasOneHull ? OnAtoms(run) : new ProjectedCorrection(run);
    }

    /// <summary>Takes the correction's steps, changes it for another if it is slow, and ends when neither gets anywhere.</summary>
    private sealed class State(Run run) : IMethodState, IDisposable
    {
        /// <summary>The steps within which the value or the gap must set a record, and those within which the gap must halve.</summary>
        private const int Patience = 12,
            SlowSteps = 10;

        /// <summary>At so many times the loss of the model with no features, most rows are saturated and show no curvature.</summary>
        private const double FarStart = 10;

        private double _value,
            _gap,
            _halvedGap;
        private int _idle,
            _slow;

        private ICorrection _correction = Choose(run);

        public bool IsLight => _correction.IsLight;

        public bool Step()
        {
            if (run is { Iteration: 0, X: LinearIterate { IsQuadratic: false } } && run.Value > FarStart * run.NullLoss)
                RestartIfLower();

            if (run.Iteration == 0)
                (_value, _gap, _halvedGap) = (double.MaxValue, double.MaxValue, double.MaxValue);
            _idle = run.Value < _value - 1e-15 * Math.Abs(run.Value) || run.Gap < 0.999 * _gap ? 0 : _idle + 1;
            (_value, _gap) = (Math.Min(_value, run.Value), Math.Min(_gap, run.Gap));
            _slow = run.Gap <= _halvedGap / 2 ? 0 : _slow + 1;
            _halvedGap = _slow == 0 ? run.Gap : _halvedGap;
            if ((_slow == SlowSteps || _correction.IsOutgrown) && _correction.Successor() is { } successor)
            {
                _correction.Dispose();
                _correction = successor;
                _idle = 0;
            }

            return _idle < Patience && _correction.Step();
        }

        public Decomposition Decompose() => _correction.Decompose();

        public bool TryEnlarge(Region region) => _correction.TryEnlarge(region);

        public void Dispose() => _correction.Dispose();

        private void RestartIfLower()
        {
            bool isLower = run.ValueAtDefaultStart() < run.Value / 2;
            if (isLower)
                run.Start = new(Mixture.Of(run.DefaultStart().Copy()));

            // Asking the region for its start overwrites what its oracle left behind.
            run.Measure();
            if (!isLower)
                return;
            _correction.Dispose();
            _correction = Choose(run);
        }
    }
}
