namespace RkFw;

/// <summary>Finds the best intercept by Newton steps, inside a shrinking bracket if they do not settle at once.</summary>
internal sealed class InterceptFit : RowFit
{
    /// <summary>Enough to bisect any bracket that scores of up to 1e100 can give.</summary>
    private const int MostSteps = 600;

    private readonly double _firstCurvedMean;

    /// <summary>The mean of score + intercept under the last fit's curvatures. To first order, no change of scores moves it.</summary>
    private double _curvedMean;
    private double _curvature;

    public InterceptFit(LinearModel model)
        : base(model)
    {
        _firstCurvedMean = model.Loss.IsQuadratic
            ? model.Rows.Mean(model.Loss.Targets)
            : (model.InterceptRange.Low + model.InterceptRange.High) / 2;
        Forget();
    }

    public override void Forget()
    {
        Model.Rows.Weights.CopyTo(Curvatures, 0);
        _curvature = Model.Rows.Total;
        _curvedMean = _firstCurvedMean;
    }

    protected override bool Minimize(ReadOnlySpan<double> scores)
    {
        scores = WithOffsets(scores);
        double intercept = _curvedMean - CurvedMean(scores),
            low = double.NegativeInfinity,
            high = double.PositiveInfinity,
            lastShift = double.PositiveInfinity;
        bool bracketed = false;
        for (int step = 1; ; step++)
        {
            var totals = Evaluate(scores, intercept);
            double shift = totals.Slope / totals.Curvature,
                resolution = 4e-16 * Math.Abs(intercept);

            // An intercept that a wild trial left behind has a coarse resolution, which excuses no step that the loss would notice.
            bool isLinear =
                Math.Abs(shift) <= Math.Max(Math.Min(resolution, 0.01 * Model.Loss.ScoreScale), Model.Loss.LinearWithin)
                || (Model.Loss.IsQuadratic && step > 1);
            bool isStationary = isLinear || Math.Abs(totals.Slope) <= 1e-14 * totals.AbsoluteSlope;
            if (isStationary || double.IsNaN(totals.Slope) || high - low <= resolution || step == MostSteps)
            {
                // A bracket as narrow as rounding leaves a slope that only the last step can take out.
                bool isBracketed = high - low <= resolution && Math.Abs(shift) <= Model.Loss.ScoreScale;
                Finish(scores, intercept, totals, isLinear || isBracketed ? shift : 0);
                return (isStationary || isBracketed) && double.IsFinite(Value);
            }

            (low, high) = totals.Slope > 0 ? (low, Math.Min(high, intercept)) : (Math.Max(low, intercept), high);
            bool converges = Math.Abs(shift) < 0.5 * lastShift && (step > 1 || Math.Abs(shift) < 2 || Model.Loss.IsQuadratic);
            if (!converges && !bracketed)
            {
                var (least, greatest) = Model.Rows.Range(scores);
                low = Math.Max(low, Model.InterceptRange.Low - greatest);
                high = Math.Min(high, Model.InterceptRange.High - least);
                bracketed = true;
            }

            // Bisection breaks the slow crawl of Newton's method along an exponential tail.
            double newton = intercept - shift;
            bool isInside = newton > low && newton < high;
            intercept = !bracketed || (isInside && (converges || step % 2 == 1)) ? newton : (low + high) / 2;
            lastShift = Math.Abs(shift);
        }
    }

    /// <summary>Takes the last, tiny step without evaluating it. That makes the slopes sum to 0, whatever the columns' means.</summary>
    private void Finish(ReadOnlySpan<double> scores, double intercept, LossTotals totals, double shift)
    {
        Vectors.AddScaled(Slopes, -shift, Curvatures);
        Value = Model.Loss.Floored(totals.Value - 0.5 * shift * totals.Slope);
        Theta[0] = intercept - shift;
        _curvature = totals.Curvature;
        if (!Model.Loss.IsQuadratic)
            _curvedMean = Theta[0] + CurvedMean(scores);
        if (!double.IsFinite(_curvedMean + Value))
            Forget();
    }

    private double CurvedMean(ReadOnlySpan<double> scores) => Model.Rows.Sums.Sum(Vectors.Dot(Curvatures, scores)) / _curvature;
}
