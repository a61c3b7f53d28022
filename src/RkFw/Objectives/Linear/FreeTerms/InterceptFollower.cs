using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// Moves the classes' intercepts along with the atoms' weights, by a Hessian that is at hand, and allows to first order for what they
/// still lack. That takes one evaluation of the loss, where their fit takes several and a Hessian of its own, and so gains 1.5 times.
/// </summary>
internal sealed class InterceptFollower(LinearModel model, NewtonFit fit, Couplings couplings, RowCurvature curvature)
{
    /// <summary>Over so small a change of the scores, the slopes are nearly linear.</summary>
    private const double Near = 0.1;

    /// <summary>A step that leaves more than this share of the intercepts' gradient came from a Hessian that no longer holds.</summary>
    private const double MostLeft = 0.5;

    private readonly double[] _theta = new double[fit.Theta.Length],
        _step = new double[fit.Theta.Length],
        _left = new double[fit.Theta.Length];
    private double[] _weights = [];

    /// <summary>Takes the fit's intercepts for the best at these weights.</summary>
    public void Anchor(ReadOnlySpan<double> weights)
    {
        weights.CopyTo(Vectors.Reserve(ref _weights, weights.Length));
        fit.Theta.CopyTo(_theta, 0);
    }

    /// <summary>Suggests to the fit the intercepts that are likely to be best at other weights.</summary>
    public void Suggest(ReadOnlySpan<double> weights)
    {
        for (int t = 0; t < _step.Length; t++)
            _step[t] = Vectors.DotOfDifference(couplings.With(t), weights, _weights.AsSpan(0, weights.Length));
        curvature.Unwhiten(_step);
        TensorPrimitives.Subtract<double>(_theta, _step, _step);
        fit.Suggest(Vectors.IndexOfNonFinite(_step) < 0 ? _step : _theta);
    }

    /// <summary>Returns the value at the best intercepts and leaves the fit's slopes as they would be there; null if those are too far to tell.</summary>
    public double? Follow(ReadOnlySpan<double> weights, ReadOnlySpan<double> scores)
    {
        Suggest(weights);
        var gradient = fit.EvaluateSuggestion(scores);
        gradient.CopyTo(_step);
        double decrement = curvature.Solve(_step);
        if (!double.IsFinite(decrement) || Vectors.LargestMagnitude(_step) > Near)
            return null;

        Array.Clear(_left);
        var kernel = new InterceptShiftKernel(fit.Curvatures, likeliest: [], _step, fit.Slopes, _left);
        Simd.OverRows(model.Rows.Weights.Length, ref kernel);
        model.Rows.Sums.Sum(_left);
        if (!(Vectors.SumOfMagnitudes(_left) <= MostLeft * Vectors.SumOfMagnitudes(gradient)))
            return null;

        Anchor(weights);
        Vectors.AddScaled(_theta, -1, _step);
        return fit.Value - 0.5 * decrement;
    }

    /// <summary>Takes from the atoms' slopes what is due to the gradient that the intercepts have left, which a column's offset magnifies.</summary>
    public void Correct(Span<double> slopes)
    {
        curvature.Whiten(_left);
        couplings.Subtract(_left, slopes);
        curvature.Unwhiten(_left);
        Vectors.AddScaled(_theta, -1, _left);
    }
}
