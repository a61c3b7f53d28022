using System.Numerics.Tensors;

namespace RkFw;

/// <summary>A loss on the scores Ax: <see cref="LeastSquares"/>, <see cref="Logistic"/> or <see cref="Huber"/>.</summary>
/// <remarks>
/// The matrix is not scanned up front. A NaN or an infinity in it is reported, with its row and column, by the first pass that meets it.
/// </remarks>
public abstract class LinearModel : IObjective
{
    private readonly ModelOptions _options;

    private protected LinearModel(Matrix matrix, Loss loss, ModelOptions? options)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Require.Length(loss.Targets, matrix.Rows, "the matrix's rows", loss is LogisticLoss ? "labels" : "targets");
        (_options, Loss) = (options ?? new(), loss);
        RowWeights = WeightsOf(_options.RowWeights, matrix.Rows, loss is LogisticLoss);
        Features = new(matrix, RowWeights, _options.Intercept, _options.Standardize);
        InterceptRange = _options.Intercept ? loss.InterceptRange(RowWeights) : null;
    }

    /// <inheritdoc/>
    public int Dimension => Features.Matrix.Columns;

    internal int Rows => RowWeights.Length;

    internal Features Features { get; }

    internal Loss Loss { get; }

    internal double[] RowWeights { get; }

    /// <summary>Where the best intercept lies when all scores are 0; null if the model has none.</summary>
    internal (double Low, double High)? InterceptRange { get; }

    /// <inheritdoc/>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Require.Point(x, gradient, Dimension);
        return Evaluate(x, gradient, out _);
    }

    /// <summary>The model that a point stands for: standardisation undone, and the best intercept found.</summary>
    /// <param name="x">A point, usually <see cref="Solution.X"/>.</param>
    /// <exception cref="ArgumentException"><paramref name="x"/> has the wrong length.</exception>
    public Coefficients GetCoefficients(ReadOnlySpan<double> x)
    {
        Require.Length(x, Dimension, "the objective");
        Evaluate(x, [], out double intercept);
        double[] weights = [.. Features.Unscale(x, new double[Dimension])];
        return new(weights, intercept - Features.Offset(weights));
    }

    /// <summary>The same model with other row weights, from which it learns its own centring and scaling.</summary>
    internal LinearModel Reweighted(double[] weights) => new Reweighting(Features.Matrix, Loss, _options with { RowWeights = weights });

    private static double[] WeightsOf(double[]? rowWeights, int rows, bool normalise)
    {
        double[] weights;
        if (rowWeights is null)
        {
            Array.Fill(weights = GC.AllocateUninitializedArray<double>(rows), normalise ? 1.0 / rows : 1);
            return weights;
        }

        Require.Length(rowWeights, rows, "the matrix's rows", nameof(ModelOptions.RowWeights));
        weights = Require.Each(rowWeights, weight => weight >= 0, "at least 0", nameof(ModelOptions.RowWeights));
        double total = Require.Positive(weights.Sum(), "The sum of RowWeights");
        if (normalise)
            TensorPrimitives.Divide<double>(weights, total, weights);
        return weights;
    }

    private double Evaluate(ReadOnlySpan<double> x, Span<double> gradient, out double intercept)
    {
        using var scratch = new Scratch(checked(3 * Rows + Dimension));
        var all = scratch.Span;
        Span<double> scores = all[..Rows],
            slopes = all.Slice(Rows, Rows);
        Features.Multiply(x, scores, all[(3 * Rows)..]);
        intercept = 0;
        double value = Loss.Fit(scores, RowWeights, InterceptRange, ref intercept, slopes, all.Slice(2 * Rows, Rows));
        if (!gradient.IsEmpty)
            Features.MultiplyTransposed(slopes, gradient);
        return value;
    }

    private sealed class Reweighting(Matrix matrix, Loss loss, ModelOptions options) : LinearModel(matrix, loss, options);
}
