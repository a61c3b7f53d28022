namespace RkFw;

/// <summary>
/// Fully corrective Frank-Wolfe, the default. A step takes in what the oracle finds, then minimises over a part of the region that
/// holds it and x: the hull of the atoms so far, the coordinates in play, or a matrix's factors.
/// </summary>
public sealed class Corrective : Method
{
    internal override bool TakesSmallSteps => false;

    internal override StepRule RuleFor(Stepping options) =>
        (options.Rule ?? StepRule.LineSearch) == StepRule.LineSearch
            ? StepRule.LineSearch
            : throw new ArgumentException("Corrective chooses its own steps. Leave StepRule unset, or use Blended.", nameof(options));

    internal override Step Begin(Run run)
    {
        var steps = run.Own(new Steps(run));
        run.Freeze = () => steps.Correction.Freeze();
        run.Follow = region => steps.Correction.TryEnlarge(region);
        return steps.Take;
    }

    /// <summary>The correction that keeps to the hull of the oracle's atoms.</summary>
    internal static ICorrection OnAtoms(Run run) => run.X.HasHull ? new HullCorrection(run) : new ProjectedCorrection(run);

    private static ICorrection Choose(Run run)
    {
        if (run.Region.NewSpectralSet() is { } spectral)
            return new FactorCorrection(run, spectral);

        int dimension = run.X.X.Length;
        bool hasOneHull =
            run.Region.Axes is not null || (run.Region.BlocksOf(dimension).Length == 1 && run.Region.NewProjection(dimension) is null);
        return hasOneHull ? OnAtoms(run) : new ProjectedCorrection(run);
    }

    /// <summary>Takes the correction's steps, changes it for another if it is slow, and ends when neither gets anywhere.</summary>
    private sealed class Steps(Run run) : IDisposable
    {
        /// <summary>The steps within which the value or the gap must set a record, and those within which the gap must halve.</summary>
        private const int Patience = 12,
            SlowSteps = 10;

        private double _value,
            _gap,
            _halvedGap;
        private int _idle,
            _slow;

        public ICorrection Correction { get; private set; } = Choose(run);

        public bool Take()
        {
            if (run.Iteration == 0)
                (_value, _gap, _halvedGap) = (double.MaxValue, double.MaxValue, double.MaxValue);
            _idle = run.Value < _value - 1e-15 * Math.Abs(run.Value) || run.Gap < 0.999 * _gap ? 0 : _idle + 1;
            (_value, _gap) = (Math.Min(_value, run.Value), Math.Min(_gap, run.Gap));
            _slow = run.Gap <= _halvedGap / 2 ? 0 : _slow + 1;
            _halvedGap = _slow == 0 ? run.Gap : _halvedGap;
            if ((_slow == SlowSteps || Correction.IsOutgrown) && Correction.Successor() is { } successor)
            {
                Correction.Dispose();
                Correction = successor;
                _idle = 0;
            }

            return _idle < Patience && Correction.Step();
        }

        public void Dispose() => Correction.Dispose();
    }
}
