namespace RkFw;

/// <summary>The loss at some scores, with the free terms at their best. This base is for a model that has none.</summary>
internal class RowFit(LinearModel model) : IDisposable
{
    private readonly LentArray _slopes = new(model.Scores),
        _curvatures = new(model.Scores),
        _shifted = new(model.Scores);

    public double Value { get; protected set; }

    /// <summary>Whether the last fit found the best free terms.</summary>
    public bool HasConverged { get; private set; }

    /// <summary>The loss's derivative in each score.</summary>
    public double[] Slopes => _slopes.Array;

    /// <summary>The loss's second derivative in each score.</summary>
    public double[] Curvatures => _curvatures.Array;

    /// <summary>The weights θ of the free terms. A fit starts from the last one's.</summary>
    public double[] Theta { get; } = new double[model.Terms.Count];

    protected LinearModel Model => model;

    public static RowFit For(LinearModel model)
    {
        if (model.Terms.IsIntercept)
            return new InterceptFit(model);

        return model.Terms.Count > 0 ? new NewtonFit(model) : new RowFit(model);
    }

    /// <summary>Returns <see cref="HasConverged"/>. After a failure the value and the slopes are still those at <see cref="Theta"/>.</summary>
    public bool TryFit(ReadOnlySpan<double> scores) => HasConverged = Minimize(scores);

    /// <summary>Makes the next fit start as the first did, so that its bits do not depend on those before.</summary>
    public virtual void Forget() { }

    /// <summary>Offers weights that are likely to suit the next scores. A fit that needs no guess passes them over.</summary>
    public virtual void Suggest(ReadOnlySpan<double> theta) { }

    public virtual void Dispose()
    {
        _slopes.Dispose();
        _curvatures.Dispose();
        _shifted.Dispose();
    }

    protected virtual bool Minimize(ReadOnlySpan<double> scores)
    {
        Value = Evaluate(WithOffsets(scores), 0).Value;
        return true;
    }

    protected LossTotals Evaluate(ReadOnlySpan<double> scores, double intercept) =>
        model.Loss.Evaluate(scores, intercept, model.Rows.Weights, Slopes, Curvatures).Summed(model.Rows.Sums);

    protected ReadOnlySpan<double> WithOffsets(ReadOnlySpan<double> scores)
    {
        if (model.Offsets is null)
            return scores;

        scores.CopyTo(_shifted.Array);
        Vectors.AddScaled(_shifted.Array, 1, model.Offsets);
        return _shifted.Array;
    }
}
