using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// Finds the best weights of several free terms by Newton's method with a line search. Where the scores are so large that the loss
/// is all but piecewise linear, it follows the answer from scores that are scaled down (continuation).
/// </summary>
internal sealed class NewtonFit(LinearModel model) : RowFit(model)
{
    /// <summary>A gradient this small beside the sum of the slopes' sizes is rounding, and a tenth of what the audit allows for that.</summary>
    public const double GradientRounding = 1e-13;

    /// <summary>A start that needs more steps than the first number is given up for continuation, whose stages may take the second.</summary>
    private const int StepsFromAGuess = 25,
        StepsAStage = 300;

    /// <summary>Enough to double or halve a step across the range of scores, and then to bisect down to a kink.</summary>
    private const int Trials = 120;

    /// <summary>How much the scores grow from one stage to the next.</summary>
    private const double Growth = 4;

    /// <summary>
    /// Levenberg's damping, beside the sum of the slopes' sizes. It is a thousand times their rounding, so that noise moves no term
    /// that has no curvature, and small enough that what it leaves of the gradient is still rounding.
    /// </summary>
    private const double Damping = 1e-13;

    /// <summary>A line search begins with a step of at most so many of the loss's own units, as a longer one is seldom right.</summary>
    private const double LongestFirstStep = 16;

    /// <summary>Finite weights leave far more of the curvature that a row can have; weights on their way to infinity soon leave less.</summary>
    private const double Vanished = 1e-11;

    /// <summary>After so short a step a softmax's curvature serves once more, and with many classes it costs more than the loss does.</summary>
    private const double ShortStep = 1e-3;

    private readonly RowCurvature _curvature = new(model);
    private readonly double[] _gradient = new double[model.Terms.Count],
        _step = new double[model.Terms.Count],
        _before = new double[model.Terms.Count];
    private readonly LentArray _fitted = new(model.Scores);

    /// <summary>Whether θ is the last fit's answer, and whether its scores were kept. After one suggestion, more are likely.</summary>
    private bool _isWarm,
        _isExpanded,
        _isSuggested,
        _isFinal;

    private double SlopeSizes => Model.Rows.Sums.Sum(Vectors.SumOfMagnitudes(Slopes));

    /// <summary>The loss, if the terms are its classes' intercepts.</summary>
    private MultinomialLoss? SoftmaxOfIntercepts => Model.Terms.AreClassIntercepts ? Model.Loss as MultinomialLoss : null;

    /// <summary>Whether the last fit's weights grew until the loss had no curvature left along them.</summary>
    public bool HasDiverged(double typicalCurvature) => _curvature.LeastPivot < Vanished * typicalCurvature * Model.Rows.Total;

    public override void Forget() => _isWarm = false;

    public override void Suggest(ReadOnlySpan<double> theta) => Suggest(theta, isFinal: false);

    /// <summary>A final suggestion is only evaluated, and the fit fails unless it is the best.</summary>
    public void Suggest(ReadOnlySpan<double> theta, bool isFinal) =>
        (_isSuggested, _isFinal) = (theta.Length == Theta.Length && theta.TryCopyTo(Theta), isFinal);

    /// <summary>Evaluates the loss at the suggested terms without fitting them, and returns its gradient in them.</summary>
    public ReadOnlySpan<double> EvaluateSuggestion(ReadOnlySpan<double> scores)
    {
        EvaluateAtTheta(WithOffsets(scores));
        return _gradient;
    }

    public override void Dispose()
    {
        base.Dispose();
        _curvature.Dispose();
        _fitted.Dispose();
    }

    protected override bool Minimize(ReadOnlySpan<double> scores)
    {
        scores = WithOffsets(scores);
        if (!_isSuggested && !_isWarm && Model.Terms.AreClassIntercepts && Model.Rows.Sums.Max(scores.ContainsAnyExcept(0.0) ? 1 : 0) == 0)
            Suggest(MultinomialLoss.NullIntercepts(Model));

        if (!_isSuggested && (_isExpanded || !_isWarm))
            Predict(scores);
        EvaluateAtTheta(scores);

        // A suggestion that leaves only rounding needs no Hessian, which for many classes costs far more than the loss.
        bool isAtBest = _isSuggested && Vectors.LargestMagnitude(_gradient) <= GradientRounding * SlopeSizes;
        _isWarm = isAtBest || (!_isFinal && (Converge(scores, StepsFromAGuess) || Continue(scores)));
        (_isExpanded, _isSuggested, _isFinal) = (!_isSuggested, false, false);
        if (_isExpanded)
            scores.CopyTo(_fitted.Array);
        return _isWarm;
    }

    /// <summary>Lets the terms take back, to first order, their part of the change in the scores.</summary>
    private void Predict(ReadOnlySpan<double> scores)
    {
        using var change = new Scratch(scores.Length);
        if (!_isWarm)
        {
            Array.Clear(Theta);
            if (Model.Terms.AreClassIntercepts)
                MultinomialLoss.NullIntercepts(Model).CopyTo(Theta, 0);
            Array.Clear(_fitted.Array);
            for (int start = 0; start < scores.Length; start += Model.Rows.Weights.Length)
                Model.Rows.Weights.CopyTo(change.Span[start..]);
            _curvature.Update(change.Span);
        }

        TensorPrimitives.Subtract(scores, _fitted.Array, change.Span);
        _curvature.Weigh(change.Span);
        _curvature.Solve(change.Span, _step);
        if (Vectors.IndexOfNonFinite(_step) < 0)
            Vectors.AddScaled(Theta, -1, _step);
    }

    /// <summary>Solves for scores that are scaled down until the loss is smooth across them, then for larger and larger ones.</summary>
    private bool Continue(ReadOnlySpan<double> scores)
    {
        double largest = Model.Rows.Sums.Max(Vectors.LargestMagnitude(scores));
        if (!double.IsFinite(largest))
            return false;

        // A sum of residuals gains nothing from smaller scores, as its targets keep their size.
        int stages = Model.Loss.IsMean && largest > Growth ? (int)Math.Log(largest, Growth) : 0;
        using var scaled = new Scratch(scores.Length);
        if (Model.Loss.IsMean)
            Array.Clear(Theta);

        bool hasConverged = false;
        for (int stage = stages; stage >= 0; stage--)
        {
            // A stage that fails still leaves a start for the next, and the last one decides.
            TensorPrimitives.Multiply(scores, Math.Pow(Growth, -stage), scaled.Span);
            EvaluateAtTheta(scaled.Span);
            hasConverged = Converge(scaled.Span, StepsAStage);
            if (stage > 0)
                TensorPrimitives.Multiply(Theta, Growth, Theta);
        }

        return hasConverged;
    }

    /// <summary>Takes Newton steps from an evaluated θ.</summary>
    private bool Converge(ReadOnlySpan<double> scores, int steps)
    {
        var loss = Model.Loss;
        bool isCurvatureNear = false;
        for (int step = 0; step < steps && double.IsFinite(Value); step++)
        {
            double slopeSizes = SlopeSizes;
            if (!isCurvatureNear)
                _curvature.Update(Curvatures, Damping * slopeSizes / loss.ScoreScale);
            _gradient.CopyTo(_step, 0);

            double decrement = _curvature.Solve(_step),
                size = Vectors.LargestMagnitude(_step),
                resolution = 1e-15 * Vectors.LargestMagnitude(Theta);
            if (!double.IsFinite(decrement + size))
                return false;

            // A longer step that gains nothing moves only rows whose slopes no sum notices.
            bool isNegligible =
                decrement <= 1e-18 * Math.Min(Math.Abs(Value), slopeSizes * loss.ScoreScale) && size <= 0.01 * loss.ScoreScale;
            if (size <= Math.Max(resolution, loss.LinearWithin) || isNegligible || (loss.IsQuadratic && step > 0))
            {
                // The last, tiny step is not evaluated. It leaves the slopes orthogonal to the terms.
                _curvature.Absorb(Slopes, _step);
                Vectors.AddScaled(Theta, -1, _step);
                Value = loss.Floored(Value - 0.5 * decrement);
                return true;
            }

            isCurvatureNear = !isCurvatureNear && loss.Outputs > 1 && size < ShortStep;
            if (!TryLineSearch(scores, decrement, Math.Min(1, LongestFirstStep * loss.ScoreScale / size)))
                return false;
        }

        return false;
    }

    /// <summary>
    /// Moves θ against the step until the slope has lost three quarters of its size. On an exponential's tail a Newton step leaves
    /// more than that, and is doubled until the slope turns, which a backtracking search could not do.
    /// </summary>
    private bool TryLineSearch(ReadOnlySpan<double> scores, double decrement, double length)
    {
        Theta.CopyTo(_before, 0);
        double low = 0,
            high = double.PositiveInfinity,
            least = Value;
        for (int trial = 0; trial < Trials && high - low > 1e-15 * length; trial++)
        {
            MoveBy(scores, length);
            double slope = -Vectors.Dot(_gradient, _step);
            bool isFlat = Math.Abs(slope) <= 0.25 * decrement,
                isLow = Value <= least + 1e-9 * Math.Abs(least) || slope <= 0;
            if (isFlat && isLow && (trial == 0 || slope >= 0 || double.IsFinite(high)))
                return true;

            if (slope < 0)
                (low, least) = (length, Value);
            else
                high = length;

            if (double.IsPositiveInfinity(high))
                length *= 2;
            else
                length = low > 0 ? (low + high) / 2 : high / 4;
        }

        MoveBy(scores, low);
        return low > 0;
    }

    private void MoveBy(ReadOnlySpan<double> scores, double length)
    {
        _before.CopyTo(Theta, 0);
        Vectors.AddScaled(Theta, -length, _step);
        EvaluateAtTheta(scores);
    }

    /// <summary>Takes the value, and the gradient in θ.</summary>
    private void EvaluateAtTheta(ReadOnlySpan<double> scores)
    {
        if (SoftmaxOfIntercepts is { } softmax)
        {
            Value = softmax.Evaluate(scores, Theta, Model.Rows.Weights, Slopes, Curvatures).Summed(Model.Rows.Sums).Value;
        }
        else
        {
            using var whole = new Scratch(scores.Length);
            scores.CopyTo(whole.Span);
            Model.Terms.AddTo(whole.Span, Theta);
            Value = Evaluate(whole.Span, 0).Value;
        }

        Model.Terms.Dots(Slopes, _gradient);
    }
}
