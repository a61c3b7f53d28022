namespace RkFw;

/// <summary>A linear model's loss at the claimed weights, and a Fenchel dual bound on how far that is above the least.</summary>
/// <remarks>
/// Let s be the scores, L their loss, and r any slopes that are orthogonal to the free terms. Then f(x) − f* is at most the
/// Fenchel-Young gap L(s) + L*(r) − r · s, plus the Frank-Wolfe gap of the gradient Aᵀr. That holds however s and r were found, so
/// a poor fit of the free terms or a stale cache only widens it.
/// </remarks>
internal sealed class DualBound(LinearModel model) : IDisposable
{
    private readonly AlignedBuffer _scores = new();

    public ReadOnlySpan<double> Scores => _scores.Span[..model.Scores];

    /// <summary>Returns the value and the Fenchel-Young gap, which is infinite without a feasible dual point. Writes that point's gradient.</summary>
    public (double Value, double Slack) Evaluate(Claim claim, Axes? axes, Span<double> gradient)
    {
        double[] x = claim.Point.X;
        using Scratch slopes = new(model.Scores),
            curvatures = new(model.Scores);
        var (loss, isClamped) = EvaluateRows(x, claim.FreeTerms, _scores.Reserve(model.Scores), slopes.Span, curvatures.Span);
        if (!double.IsFinite(loss) || (isClamped && claim.Ending is Status.Converged or Status.Stalled))
        {
            throw new NotFiniteNumberException(
                $"The {model.Loss.Name} loss overflows at the best point that was found. Standardise the columns, or let the region hold smaller weights."
            );
        }

        double value = loss + model.Penalty(x);
        gradient.Clear();
        if (claim.Dual is not { } dual || !IsFeasible(dual.Vector))
            return (value, double.PositiveInfinity);

        if (axes is null)
            dual.ComputeRest();
        dual.WriteWorstCase(x, axes?.Signed ?? true, gradient);
        if (model.Ridge > 0)
            Vectors.AddScaled(gradient, model.Ridge, x);
        return (
            value,
            model.Rows.Sums.Sum(model.Loss.FenchelYoungGap(dual.Vector, Scores, slopes.Span, curvatures.Span, model.Rows.Weights))
        );
    }

    /// <summary>The free terms are held still, so that a fault in their fit cannot pass for rounding.</summary>
    public RoundingFloor MeasureRounding(Claim claim)
    {
        double[] scores = new double[model.Scores],
            slopes = new double[model.Scores],
            curvatures = new double[model.Scores];
        var floor = new RoundingFloor(claim.Point.X, (x, gradient) =>
        {
            EvaluateRows(x, claim.FreeTerms, scores, slopes, curvatures);
            model.Differentiate(slopes, x, gradient);
        });

        // Each entry is a sum over the rows, which rounds even where x is 0 and moving it shows nothing.
        double[] weights = model.Rows.Weights;
        double squares = slopes.Select((slope, i) => slope == 0 ? 0 : slope / weights[i % weights.Length] * slope).Sum();
        floor.AddNoise(2e-16 * Math.Sqrt(model.Rows.Sums.Sum(squares)), model.Features.Norms());
        return floor;
    }

    /// <summary>What the rounding of the last claim's scores alone would leave of a loss whose least value is 0.</summary>
    public double LossOfRounding()
    {
        using Scratch slopes = new(model.Scores),
            curvatures = new(model.Scores);
        model.Loss.Evaluate(Scores, 0, model.Rows.Weights, slopes.Span, curvatures.Span);
        Vectors.Multiply(curvatures.Span, Scores, curvatures.Span);
        return model.Loss.HasClasses ? 0 : 1e-31 * model.Rows.Sums.Sum(Vectors.Dot(curvatures.Span, Scores));
    }

    public void Dispose() => _scores.Dispose();

    private (double Loss, bool IsClamped) EvaluateRows(
        ReadOnlySpan<double> x,
        double[] freeTerms,
        Span<double> scores,
        Span<double> slopes,
        Span<double> curvatures
    )
    {
        model.Features.Multiply(x, scores);
        model.AddFreeTerms(scores, freeTerms);
        Span<double> parts =
        [
            model.Loss.Evaluate(scores, 0, model.Rows.Weights, slopes, curvatures).Value,
            model.Loss.Unclamp(scores, model.Rows.Weights, slopes, curvatures),
        ];
        model.Rows.Sums.Sum(parts);
        return (model.Loss.Floored(parts[0] + parts[1]), parts[1] != 0);
    }

    /// <summary>Whether r is orthogonal to each free term, and sums to 0 over each row's classes, but for the rounding of such sums.</summary>
    private bool IsFeasible(ReadOnlySpan<double> r)
    {
        int rows = model.Rows.Weights.Length;
        Span<double> sizes = [0, 0];
        if (model.Features.Outputs > 1)
        {
            using var rowSums = new Scratch(rows);
            rowSums.Span.Clear();
            for (int start = 0; start < r.Length; start += rows)
                Vectors.AddScaled(rowSums.Span, 1, r.Slice(start, rows));
            sizes[0] = Vectors.SumOfMagnitudes(rowSums.Span);
        }

        sizes[1] = Vectors.SumOfMagnitudes(r);
        model.Rows.Sums.Sum(sizes);
        double rounding = 2e-16 * (model.Rows.Count + 5000) * sizes[1];

        using var products = new Scratch(model.Terms.Count);
        model.Terms.Dots(r, products.Span);
        bool isFeasible = sizes[0] <= rounding;
        foreach (double product in products.Span)
            isFeasible &= Math.Abs(product) <= rounding;
        return isFeasible;
    }
}
