using System.Numerics.Tensors;

namespace RkFw;

/// <summary>Finds the best weights of several free terms by damped Newton steps.</summary>
internal sealed class NewtonFit(LinearModel model) : RowFit(model)
{
    private const int MostSteps = 200,
        Backtracks = 100;

    /// <summary>Finite weights leave far more of the curvature that a row can have; weights on their way to infinity soon leave less.</summary>
    private const double Vanished = 1e-11;

    private readonly RowCurvature _curvature = new(model);
    private readonly double[] _step = new double[model.Terms.Count],
        _before = new double[model.Terms.Count],
        _fitted = new double[model.Scores],
        _change = new double[model.Scores];
    private bool _isWarm;

    /// <summary>Whether the last fit's weights grew until the loss had no curvature left along them.</summary>
    public bool HasRunOff(double typicalCurvature) => _curvature.LeastPivot < Vanished * typicalCurvature * Model.Rows.Total;

    public override void Forget() => _isWarm = false;

    public override void Fit(ReadOnlySpan<double> scores)
    {
        Predict(scores);
        Value = Evaluate(WithTerms(scores), 0).Value;
        for (int round = 1; double.IsFinite(Value); round++)
        {
            _curvature.Update(Curvatures);
            double decrement = _curvature.Solve(Slopes, _step);
            double size = Math.Abs(_step[Vectors.IndexOfMaxMagnitude(_step)]),
                resolution = 1e-15 * Math.Abs(Theta[Vectors.IndexOfMaxMagnitude(Theta)]);
            if (
                size <= Math.Max(resolution, Model.Loss.LinearWithin)
                || decrement <= 1e-28 * Value
                || (Model.Loss.IsQuadratic && round > 1)
            )
            {
                // The last, tiny step is not evaluated.
                _curvature.Absorb(Slopes, _step);
                Vectors.AddScaled(Theta, -1, _step);
                Value = Math.Max(0, Value - 0.5 * decrement);
                break;
            }

            if (round == MostSteps || !Descend(scores, decrement))
                break;
        }

        _isWarm = double.IsFinite(Value);
        scores.CopyTo(_fitted);
    }

    /// <summary>Lets the terms take back, to first order, their part of the change in the scores.</summary>
    private void Predict(ReadOnlySpan<double> scores)
    {
        if (!_isWarm)
        {
            Array.Clear(Theta);
            Array.Clear(_fitted);
            for (int start = 0; start < _change.Length; start += Model.Rows.Weights.Length)
                Model.Rows.Weights.CopyTo(_change, start);
            _curvature.Update(_change);
        }

        TensorPrimitives.Subtract(scores, _fitted, _change);
        if (!_isWarm)
            Vectors.AddScaled(_change, 1, Model.Offsets);
        _curvature.Weigh(_change);
        _curvature.Solve(_change, _step);
        Vectors.AddScaled(Theta, -1, _step);
    }

    private bool Descend(ReadOnlySpan<double> scores, double decrement)
    {
        Theta.CopyTo(_before, 0);
        double length = 1;
        for (int attempt = 0; attempt < Backtracks; attempt++, length /= 4)
        {
            _before.CopyTo(Theta, 0);
            Vectors.AddScaled(Theta, -length, _step);
            double value = Evaluate(WithTerms(scores), 0).Value;
            if (value <= Value - 1e-4 * length * decrement + 1e-14 * Value)
            {
                Value = value;
                return true;
            }
        }

        _before.CopyTo(Theta, 0);
        Value = Evaluate(WithTerms(scores), 0).Value;
        return false;
    }
}
