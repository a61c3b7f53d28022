namespace RkFw;

/// <summary>Holds x alone, and asks the objective for every gradient.</summary>
internal sealed class GeneralIterate(IObjective objective, Action countTrial) : Iterate(objective.Dimension, 0)
{
    private double _value;
    private Iterate? _trial;

    public override double[] Gradient { get; } = new double[objective.Dimension];

    public override double Value => _value;

    public override bool IsConvex => false;

    public override bool HasHull => false;

    public override Iterate Sibling() => new GeneralIterate(objective, countTrial);

    public override Curvature NewCurvature() =>
        objective is Objective { HessianProduct: not null } user ? new ProductCurvature(user) : new LearnedCurvature(objective);

    protected override void Differentiate()
    {
        Array.Clear(Gradient);
        _value = objective.Evaluate(X, Gradient);
    }

    public override double SlopeChange(Iterate target, double t)
    {
        _trial ??= Sibling();
        _trial.Blend(this, target, t);
        _trial.Evaluate();
        countTrial();

        // A convex f cannot be higher at a point where it still descends. Such a slope is rounding, at the edge of f's domain.
        bool isHigher = _trial.Value > Value + 1e-6 * Math.Abs(Value);
        if (
            !double.IsFinite(_trial.Value)
            || (isHigher && Vectors.DotOfDifference(_trial.Gradient, target.X, X) < -1e-6 * (_trial.Value - Value))
        )
        {
            return double.NaN;
        }

        return Vectors.DotOfDifferences(_trial.Gradient, Gradient, target.X, X);
    }

    protected override void Recompute() { }

    protected override void AddImage(Atom atom, double weight) { }
}
