namespace RkFw;

/// <summary>Gap-safe screening: from any point of a 1-norm ball, proves which features are zero at every optimum.</summary>
/// <remarks>
/// With L the loss's smoothness and R = √(2·L·gap), the optimum's gradient is within ‖aⱼ‖R of gⱼ. Feature j is zero if
/// |gⱼ| + ‖aⱼ‖R &lt; maxᵢ(|gᵢ| − ‖aᵢ‖R), as only the largest entries of that gradient can carry weight.
/// </remarks>
public sealed class Screening
{
    private readonly LinearModel _model;
    private readonly Axes _axes;
    private readonly double[] _norms;

    /// <summary>Measures the columns once, for any number of points.</summary>
    /// <exception cref="ArgumentException">The dimensions differ.</exception>
    public Screening(LinearModel model, L1Ball ball)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(ball);
        ball.Check(model.Dimension);
        (_model, _axes, _norms) = (model, ball.Axes, model.Features.Norms());

        // A ridge is one more row for each feature.
        foreach (ref double norm in _norms.AsSpan())
            norm = Math.Sqrt(norm * norm + model.Ridge / model.Loss.Smoothness);
    }

    /// <summary>The indices of the features that this point proves to be zero. The smaller its gap, the more there are.
    /// For <see cref="Poisson"/>, whose curvature has no bound, and on a ball with limits, there are none.</summary>
    /// <exception cref="ArgumentException"><paramref name="x"/> has the wrong length, or is outside the ball.</exception>
    public int[] ProvenZero(ReadOnlySpan<double> x)
    {
        Require.Length(x, _norms.Length, "the model");
        if (!_axes.Contains(x))
            throw new ArgumentException("The point is outside the ball, so its gap proves nothing.", nameof(x));

        if (_axes.Bounds is not null)
            return [];

        double[] gradient = new double[x.Length];
        double value = _model.Evaluate(x, gradient);
        var features = Enumerable.Range(0, x.Length);
        double support = features.Max(j => Math.Abs(gradient[j]) * _axes.Reach(j));

        // The gap is widened by its own rounding, and by what a point just outside the ball could hide.
        double norm = 0;
        for (int j = 0; j < x.Length; j++)
            norm += Math.Abs(x[j]) * (_axes.Weights?[j] ?? 1);
        double overshoot = norm > _axes.Radius ? norm / _axes.Radius - 1 : 0;
        double gap = Math.Max(0, Vectors.Dot(gradient, x) + support * (1 + overshoot)) + 1e-14 * (support + value);

        double spread = Math.Sqrt(2 * _model.Loss.Smoothness * gap);
        double bar = features.Max(j => (Math.Abs(gradient[j]) - _norms[j] * spread) * _axes.Reach(j));
        return [.. features.Where(j => (Math.Abs(gradient[j]) + _norms[j] * spread) * _axes.Reach(j) < bar)];
    }
}
