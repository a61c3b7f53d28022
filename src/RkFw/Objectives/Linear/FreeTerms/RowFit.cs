namespace RkFw;

/// <summary>The loss at some scores, with the free terms at their best. This base is for a model that has none.</summary>
internal class RowFit(LinearModel model)
{
    private double[]? _shifted;

    public double Value { get; protected set; }

    /// <summary>The loss's derivative in each score.</summary>
    public double[] Slopes { get; } = new double[model.Scores];

    /// <summary>The loss's second derivative in each score.</summary>
    public double[] Curvatures { get; } = new double[model.Scores];

    /// <summary>The weights θ of the free terms. A fit starts from the last one's.</summary>
    public double[] Theta { get; } = new double[model.Terms.Count];

    protected LinearModel Model => model;

    public static RowFit For(LinearModel model)
    {
        if (model.Terms.IsIntercept)
            return new InterceptFit(model);
        return model.Terms.Count > 0 ? new NewtonFit(model) : new RowFit(model);
    }

    public virtual void Fit(ReadOnlySpan<double> scores) => Value = Evaluate(WithOffsets(scores), 0).Value;

    /// <summary>Makes the next fit start as the first did, so that its bits do not depend on those before.</summary>
    public virtual void Forget() { }

    /// <summary>The loss under other weights, at the same scores and free terms.</summary>
    public double LossOn(ReadOnlySpan<double> scores, double[] weights)
    {
        using Scratch slopes = new(model.Scores),
            curvatures = new(model.Scores);
        double intercept = model.Terms.IsIntercept ? Theta[0] : 0;
        scores = model.Terms.IsIntercept || Theta.Length == 0 ? WithOffsets(scores) : WithTerms(scores);
        return model.Rows.Sums.Sum(model.Loss.Evaluate(scores, intercept, weights, slopes.Span, curvatures.Span).Value);
    }

    protected LossTotals Evaluate(ReadOnlySpan<double> scores, double intercept) =>
        model.Loss.Evaluate(scores, intercept, model.Rows.Weights, Slopes, Curvatures).Summed(model.Rows.Sums);

    protected ReadOnlySpan<double> WithOffsets(ReadOnlySpan<double> scores) => model.Offsets is null ? scores : Shifted(scores);

    protected ReadOnlySpan<double> WithTerms(ReadOnlySpan<double> scores)
    {
        double[] shifted = Shifted(scores);
        model.Terms.AddTo(shifted, Theta);
        return shifted;
    }

    private double[] Shifted(ReadOnlySpan<double> scores)
    {
        _shifted ??= new double[scores.Length];
        scores.CopyTo(_shifted);
        Vectors.AddScaled(_shifted, 1, model.Offsets);
        return _shifted;
    }
}
