using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// A primal-dual interior-point method for a lasso whose loss has a kink, as Portnoy and Koenker's for quantile regression. It takes about
/// as many steps however sharp the kink is, where Newton's method finds the rows that lie on it a few at a time.
/// </summary>
/// <remarks>
/// The pairs are each row's residual above and below the kink, with its slope's distance to the ends of the range; each weight's positive and
/// negative part, with λ plus and minus its gradient; and last the ball's room, with λ.
/// </remarks>
internal sealed class InteriorLasso : IDisposable
{
    private const int MostSteps = 60;

    /// <summary>The share of the threshold to reach. The Frank-Wolfe gap is far larger than the complementarity, and a Newton step to close it costs several of these.</summary>
    private const double Margin = 1e-4;

    /// <summary>The first complementarity, beside the gap. From nearer the boundary a solve takes up to twice the steps.</summary>
    private const double FirstBarrier = 50;

    /// <summary>A proximal term, beside each diagonal entry, which keeps the pivots of dependent columns above their rounding.</summary>
    private const double Regularisation = 1e-12;

    private readonly LinearIterate _x;
    private readonly SparseGram _gram;
    private readonly IKinkedLoss _kink;
    private readonly ColumnProducts _products;
    private readonly ComplementaryPairs _pairs;

    /// <summary>The rows that have weight. The arrays of the next line are numbered as they are, and those of the one after as all rows.</summary>
    private readonly int[] _rows;
    private readonly double[] _weights,
        _residuals,
        _slopes,
        _inverted,
        _rates;
    private readonly double[] _curvatures,
        _pulls,
        _moves;

    /// <summary>These are numbered as x is, and then as the Hessian is.</summary>
    private readonly double[] _point,
        _step,
        _costs;
    private readonly double[] _shifts,
        _normal,
        _byLambda,
        _solved;
    private bool _isBall;
    private double _radius;

    public InteriorLasso(LinearIterate x, SparseGram gram)
    {
        (_x, _gram, _kink, _products) = (x, gram, x.Model.Loss.Kink!, new(x.Model));
        double[] weights = x.Model.Rows.Weights;
        _rows = [.. Enumerable.Range(0, x.Cache.Length).Where(row => weights[row] > 0)];
        int m = _rows.Length,
            all = x.Cache.Length,
            n = x.X.Length;
        (_weights, _residuals, _slopes, _inverted, _rates) = (
            Vectors.Gather(weights, _rows),
            new double[m],
            new double[m],
            new double[m],
            new double[m]
        );
        (_curvatures, _pulls, _moves) = (new double[all], new double[all], new double[all]);
        (_point, _step, _costs) = (new double[n], new double[n], new double[n]);
        (_shifts, _normal, _byLambda, _solved) = (
            new double[gram.Size],
            new double[gram.Size],
            new double[gram.Size],
            new double[gram.Size]
        );
        _pairs = new(2 * (m + n) + 1);
    }

    /// <summary>Where the pairs of the weights begin.</summary>
    private int First => 2 * _rows.Length;

    /// <summary>Writes a point of the region near the optimum. False if it found none.</summary>
    public bool TryMinimize(Run run, Axes axes, double[] target)
    {
        (_isBall, _radius) = (axes.Lambda == 0, axes.Radius);
        double lambda = _isBall ? axes.Multiplier(_x.Gradient) : axes.Lambda,
            goal = Margin * Math.Max(run.Threshold, 1e-9 * run.Value);
        Begin(axes, lambda, barrier: FirstBarrier * Math.Min(run.Gap, run.Value) / _pairs.Primal.Length);
        double infeasibility = 1;
        for (int step = 0; step < MostSteps && (_pairs.Complementarity > goal || infeasibility > 1e-9) && run.AllowsMore(); step++)
        {
            _pairs.Predict();
            Factor();
            FindStep();
            _pairs.Correct();
            FindStep();
            infeasibility *= 1 - Advance();
        }

        // A weight is 0 at the optimum if it has fallen further than its dual slack.
        double typical = Vectors.DotOfMagnitudes(_point, _costs) / _point.Length;
        for (int j = 0; j < target.Length; j++)
        {
            double slack = Math.Min(_pairs.Dual[First + 2 * j], _pairs.Dual[First + 2 * j + 1]) / (lambda * _costs[j]);
            target[j] = Math.Abs(_point[j]) * _costs[j] > slack * typical ? _point[j] : 0;
        }

        return Vectors.IndexOfNonFinite(_point) < 0
            && (!_isBall || axes.NewProjection(target.Length).Project(target, Vectors.Filled(target.Length, 1)));
    }

    public void Dispose() => _products.Dispose();

    /// <summary>The slope, within ± a limit, of the absolute value that a barrier has rounded.</summary>
    private static double Rounded(double distance, double limit, double barrier) =>
        limit * limit * distance / (barrier + double.Hypot(barrier, limit * distance)) * (1 - 1e-12);

    /// <summary>Starts at x, with every product equal to the barrier.</summary>
    [MethodImpl(Simd.Hot)]
    private void Begin(Axes axes, double lambda, double barrier)
    {
        var (least, greatest) = _kink.SlopeRange;
        double[] dual = _pairs.Dual;
        _x.Cache.CopyTo(_moves, 0);
        _x.Model.AddFreeTerms(_moves, _x.Fit.Theta);
        for (int i = 0; i < _rows.Length; i++)
        {
            double centre = (least + greatest) / 2,
                own = _x.Fit.Slopes[_rows[i]] / _weights[i] - centre;
            _residuals[i] = _moves[_rows[i]] - _x.Model.Loss.Targets[_rows[i]];
            _slopes[i] = centre + double.MinMagnitude(own, Rounded(_residuals[i], greatest - centre, barrier / _weights[i]));
            (dual[2 * i], dual[2 * i + 1]) = (greatest - _slopes[i], _slopes[i] - least);
        }

        _x.X.CopyTo(_point, 0);
        for (int j = 0; j < _point.Length; j++)
        {
            double cost = lambda * (_costs[j] = axes.Weights?[j] ?? 1),
                slope = Rounded(_point[j], cost, barrier);
            (dual[First + 2 * j], dual[First + 2 * j + 1]) = (cost - slope, cost + slope);
        }

        dual[^1] = lambda;
        for (int k = 0; k < dual.Length; k++)
            _pairs.Primal[k] = barrier / dual[k];
    }

    /// <summary>Eliminating the pairs leaves the Hessian at some curvatures of the rows, plus a diagonal.</summary>
    [MethodImpl(Simd.Hot)]
    private void Factor()
    {
        double[] ratio = _pairs.Ratio;
        _kink.Invert(_slopes, _inverted, _rates);
        for (int i = 0; i < _rows.Length; i++)
            _curvatures[_rows[i]] = _weights[i] * _weights[i] / (_weights[i] * _rates[i] + ratio[2 * i] + ratio[2 * i + 1]);
        _gram.Update(_curvatures);
        for (int k = 0; k < _shifts.Length; k++)
            _shifts[k] = Regularisation * _gram.Hessian.Diagonal(k);
        for (int j = 0; j < _point.Length; j++)
        {
            var (up, down, k) = (ratio[First + 2 * j], ratio[First + 2 * j + 1], _gram.PlaceOf[j]);
            _shifts[k] += 1 / (up + down);
            _normal[k] = (up - down) / (up + down) * _costs[j];
        }

        // A spoilt pivot only leaves a residual for the next step, and the caller judges the last point by its value.
        _ = _gram.Factor.Factor([], _shifts);
        _normal.CopyTo(_byLambda, 0);
        _gram.Factor.Solve(_byLambda);
    }

    /// <summary>The Newton step towards the pairs' targets: of x, of the rows' scores, and of every dual slack.</summary>
    [MethodImpl(Simd.Hot)]
    private void FindStep()
    {
        double[] target = _pairs.Target,
            dualStep = _pairs.DualStep;
        for (int i = 0; i < _rows.Length; i++)
        {
            _pulls[_rows[i]] =
                _weights[i] * _slopes[i]
                + _curvatures[_rows[i]] * (_residuals[i] - _inverted[i] - (target[2 * i] - target[2 * i + 1]) / _weights[i]);
        }
        double intercept = BestIntercept(Vectors.Sum(_pulls));
        Vectors.AddScaled(_pulls, intercept, _curvatures);
        _products.Multiply(_pulls);
        FindStepOfWeights();

        _x.Model.Features.Multiply(_step, _moves);
        double following = BestIntercept(Vectors.Dot(_curvatures, _moves));
        for (int i = 0; i < _rows.Length; i++)
        {
            int row = _rows[i];
            dualStep[2 * i + 1] = (_pulls[row] + _curvatures[row] * (_moves[row] + following)) / _weights[i] - _slopes[i];
            (dualStep[2 * i], _moves[row]) = (-dualStep[2 * i + 1], _moves[row] + following + intercept);
        }
    }

    private double BestIntercept(double slope) => _x.Model.Features.HasIntercept ? -slope / Vectors.Sum(_curvatures) : 0;

    /// <summary>The step is linear in the next λ, which on a ball takes the norm and the room to the radius.</summary>
    [MethodImpl(Simd.Hot)]
    private void FindStepOfWeights()
    {
        double[] primal = _pairs.Primal,
            dual = _pairs.Dual,
            ratio = _pairs.Ratio,
            target = _pairs.Target;
        double norm = primal[^1] + target[^1],
            fall = ratio[^1];
        Array.Clear(_solved);
        for (int j = 0; j < _point.Length; j++)
        {
            var (up, down, k) = (First + 2 * j, First + 2 * j + 1, _gram.PlaceOf[j]);
            double positive = primal[up] + target[up],
                negative = primal[down] + target[down],
                stiffness = 1 / (ratio[up] + ratio[down]);
            _step[j] = positive - negative - _point[j];
            _solved[k] = stiffness * _step[j] - _products.Values[j] - _x.Model.Ridge * _point[j];
            norm += _costs[j] * (positive + negative) - _normal[k] * _step[j];
            fall += 4 * _costs[j] * _costs[j] * ratio[up] * stiffness * ratio[down];
        }

        _gram.Factor.Solve(_solved);
        double lambda = _isBall ? (norm + Vectors.Dot(_normal, _solved) - _radius) / (fall + Vectors.Dot(_normal, _byLambda)) : dual[^1];
        _pairs.DualStep[^1] = lambda - dual[^1];
        for (int j = 0; j < _point.Length; j++)
        {
            var (up, down, k) = (First + 2 * j, First + 2 * j + 1, _gram.PlaceOf[j]);
            double step = _solved[k] - lambda * _byLambda[k],
                shortfall = _step[j] - step,
                stiffness = 1 / (ratio[up] + ratio[down]);
            _pairs.DualStep[up] = stiffness * (2 * ratio[down] * lambda * _costs[j] + shortfall) - dual[up];
            _pairs.DualStep[down] = stiffness * (2 * ratio[up] * lambda * _costs[j] - shortfall) - dual[down];
            _step[j] = step;
        }
    }

    [MethodImpl(Simd.Hot)]
    private double Advance()
    {
        double length = _pairs.Advance();
        Vectors.AddScaled(_point, length, _step);
        for (int i = 0; i < _rows.Length; i++)
        {
            _residuals[i] += length * _moves[_rows[i]];
            _slopes[i] += length * _pairs.DualStep[2 * i + 1];
        }

        return length;
    }
}
