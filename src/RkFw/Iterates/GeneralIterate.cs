namespace RkFw;

/// <summary>Holds x alone, and asks the objective for every gradient.</summary>
internal sealed class GeneralIterate(IObjective objective, Action countTrial) : Iterate(objective.Dimension, 0)
{
    private double _value;
    private Iterate? _trial;

    public override double[] Gradient { get; } = new double[objective.Dimension];

    public override double Value => _value;

    public override Iterate Sibling() => new GeneralIterate(objective, countTrial);

    public override void Evaluate()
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
        return Vectors.DotOfDifferences(_trial.Gradient, Gradient, target.X, X);
    }

    protected override void Recompute() { }

    protected override void AddImage(Atom atom, double weight) { }
}
