namespace RkFw;

/// <summary>
/// Fully corrective Frank-Wolfe, the default. A step takes in the best atoms of one gradient (many, where they are one-hot),
/// then minimises over the hull of all active atoms: by Newton steps on an updated factorisation where that is cheap,
/// and by projected gradients, in linear time and memory, where it is not.
/// </summary>
public sealed class Corrective : Method
{
    internal override StepRule RuleFor(SolveOptions options) =>
        (options.StepRule ?? StepRule.LineSearch) == StepRule.LineSearch
            ? StepRule.LineSearch
            : throw new ArgumentException("Corrective chooses its own steps. Leave StepRule unset, or use Blended.", nameof(options));

    internal override Step Begin(Run run)
    {
        var set = run.ActiveSet = new(run.Start);
        var recruiter = new Recruiter(run, set);
        var correction = run.Own(new Correction(run, set));
        var stagnation = new Stagnation();
        return () =>
        {
            if (stagnation.Persists(run.Value, run.Gap))
                return false;

            correction.Minimize(roughly: recruiter.Recruit(mayDouble: !correction.IsUnfinished));
            run.X.Compose(set.Atoms, set.Weights);
            run.X.Refresh();
            return true;
        };
    }

    /// <summary>Tells when neither the value nor the gap has set a record for many steps.</summary>
    private sealed class Stagnation
    {
        private const int Patience = 12;
        private double _value = double.MaxValue,
            _gap = double.MaxValue;
        private int _idle;

        public bool Persists(double value, double gap)
        {
            _idle = value < _value - 1e-15 * Math.Abs(value) || gap < 0.999 * _gap ? 0 : _idle + 1;
            (_value, _gap) = (Math.Min(_value, value), Math.Min(_gap, gap));
            return _idle >= Patience;
        }
    }
}
