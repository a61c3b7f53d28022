using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Moves the classes' intercepts along with the atoms' weights, by a Hessian that is at hand, and allows to first order for what they
/// still lack. That takes one evaluation of the loss, where their fit takes several and a Hessian of its own.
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

        var kernel = new ShiftKernel(fit.Curvatures, model.Rows.Weights, _step, fit.Slopes);
        Simd.OverRows(model.Rows.Weights.Length, ref kernel);
        model.Terms.Dots(fit.Slopes, _left);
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

    /// <summary>In each row, slopes ← slopes − (diag(c) − ccᵀ/weight)·step. The last class has no intercept, and so no step.</summary>
    private readonly ref struct ShiftKernel(double[] curvatures, double[] weights, double[] step, double[] slopes) : IKernel
    {
        /// <summary>The rows that are taken through all classes together, so that the second pass finds them in the cache.</summary>
        private const int Tile = 512;

        [MethodImpl(Simd.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            Span<double> tile = stackalloc double[Tile];
            ref double means = ref tile[0];
            nuint rows = (nuint)weights.Length;
            for (nuint first = from; first < to; first += Tile)
            {
                nuint count = Math.Min(Tile, to - first);
                tile.Clear();
                for (int k = 0; k < step.Length; k++)
                {
                    ref double c = ref curvatures[(nuint)k * rows + first];
                    T own = T.All(step[k]);
                    for (nuint i = 0; i < count; i += T.Count)
                        T.Store(T.MultiplyAdd(T.Load(in c, i), own, T.Load(in means, i)), ref means, i);
                }

                for (nuint i = 0; i < count; i += T.Count)
                    T.Store(T.Load(in means, i) / T.Max(T.Load(in weights[first], i), T.All(1e-300)), ref means, i);

                for (int k = 0; k <= step.Length; k++)
                {
                    ref double c = ref curvatures[(nuint)k * rows + first],
                        r = ref slopes[(nuint)k * rows + first];
                    T own = T.All(k < step.Length ? step[k] : 0);
                    for (nuint i = 0; i < count; i += T.Count)
                        T.Store(T.MultiplyAdd(T.Load(in c, i), T.Load(in means, i) - own, T.Load(in r, i)), ref r, i);
                }
            }
        }
    }
}
