using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// A quadratic with a sparse Hessian, plus λ Σ weightⱼ|xⱼ|, within limits, as it is seen from a point that moves. Its variables are in the
/// Hessian's order, and any intercepts are the last ones, of weight 0.
/// </summary>
internal sealed class LassoModel(SparseGram gram)
{
    /// <summary>A column that the intercept leaves less than this share of is constant.</summary>
    private const double Constant = 1e-12;

    /// <summary>A slope this small beside the sum of its terms' sizes is level.</summary>
    private const double Level = 1e-9;

    /// <summary>An entry of the gradient is known to this share of its column's norm times that of the scores.</summary>
    private const double Rounding = 1e-13;

    private readonly SparseSymmetric _hessian = gram.Hessian;
    private readonly double[] _markedX = new double[gram.Size],
        _markedGradient = new double[gram.Size],
        _work = new double[gram.Size];
    private readonly int[] _kinks = new int[gram.Size];
    private readonly double[] _columnNorms = new double[gram.Size];

    public double[] X { get; } = new double[gram.Size];

    /// <summary>Of the quadratic alone.</summary>
    public double[] Gradient { get; } = new double[gram.Size];

    public double[] Weights { get; } = new double[gram.Size];

    public double[] Lower { get; } = Vectors.Filled(gram.Size, double.NegativeInfinity);

    public double[] Upper { get; } = Vectors.Filled(gram.Size, double.PositiveInfinity);

    public double Lambda { get; set; }

    public double Norm => Vectors.DotOfMagnitudes(X, Weights);

    [MethodImpl(Simd.Hot)]
    public void Begin(Axes axes, double[] x, double[] gradient, double stride)
    {
        X.AsSpan(x.Length).Clear();
        Gradient.AsSpan(x.Length).Clear();

        // Only the differences of several classes' intercepts matter.
        if (X.Length > x.Length + 1)
            (Lower[^1], Upper[^1]) = (0, 0);
        for (int j = 0; j < x.Length; j++)
        {
            int k = gram.PlaceOf[j];
            _columnNorms[k] = Math.Sqrt(_hessian.Diagonal(k));
            (X[k], Gradient[k], Weights[k]) = (x[j], gradient[j], axes.Weights?[j] ?? 1);
        }

        Limit(axes, stride);
    }

    /// <summary>Lets each variable move by its own size, and beyond that by what moves its rows' scores a stride.</summary>
    [MethodImpl(Simd.Hot)]
    public void Limit(Axes axes, double stride)
    {
        for (int j = 0; j < gram.PlaceOf.Length; j++)
        {
            int k = gram.PlaceOf[j];
            double reach = Math.Abs(X[k]) + stride / gram.TypicalEntry(k);
            Lower[k] = Math.Max(X[k] - reach, axes.Bounds?.Lower[j] ?? (axes.Signed ? double.NegativeInfinity : 0));
            Upper[k] = Math.Min(X[k] + reach, axes.Bounds?.Upper[j] ?? double.PositiveInfinity);
        }
    }

    /// <summary>Whether the model is smooth in a variable, which is so off 0 and off its limits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsFree(int k) => (X[k] != 0 || Weights[k] == 0) && X[k] > Lower[k] && X[k] < Upper[k];

    public void Mark()
    {
        X.CopyTo(_markedX, 0);
        Gradient.CopyTo(_markedGradient, 0);
    }

    public void ReturnToMark()
    {
        _markedX.CopyTo(X, 0);
        _markedGradient.CopyTo(Gradient, 0);
    }

    /// <summary>Brings the gradient up to date, after moves of x alone since the mark.</summary>
    [MethodImpl(Simd.Hot)]
    public void UpdateGradient()
    {
        using var move = new Scratch(X.Length);
        X.CopyTo(move.Span);
        Vectors.AddScaled(move.Span, -1, _markedX);
        _hessian.Multiply(move.Span, Gradient);
        Vectors.AddScaled(Gradient, 1, _markedGradient);
    }

    [MethodImpl(Simd.Hot)]
    public double ChangeSinceMark()
    {
        double change = 0;
        for (int k = 0; k < X.Length; k++)
        {
            double meanSlope = 0.5 * (Gradient[k] + _markedGradient[k]),
                growth = Math.Abs(X[k]) - Math.Abs(_markedX[k]);
            change += meanSlope * (X[k] - _markedX[k]) + Lambda * Weights[k] * growth;
        }

        return change;
    }

    /// <summary>The steepest descent that any one variable offers beyond rounding, for each unit of the norm. It is 0 at a minimum.</summary>
    [MethodImpl(Simd.Hot)]
    public double Violation()
    {
        Vectors.Multiply(X, _columnNorms, _work);
        double noise = Rounding * Math.Sqrt(Vectors.Dot(_work, _work)),
            worst = 0;
        for (int k = 0; k < gram.PlaceOf.Length; k++)
        {
            double cost = Lambda * Weights[k],
                byRising = X[k] < Upper[k] ? -Gradient[k] - (X[k] < 0 ? -cost : cost) : 0,
                byFalling = X[k] > Lower[k] ? Gradient[k] - (X[k] > 0 ? -cost : cost) : 0;
            worst = double.MaxNative(worst, (double.MaxNative(byRising, byFalling) - noise * _columnNorms[k]) / Weights[k]);
        }

        return worst;
    }

    /// <summary>One sweep of coordinate descent. A lone intercept follows each move, which is as if the columns were centred.</summary>
    [MethodImpl(Simd.Hot)]
    public void Sweep()
    {
        double[] moves = _work;
        var sums = gram.ColumnSums;
        double inverseTotal = sums.IsEmpty ? 0 : 1 / sums[^1],
            intercept = -Gradient[^1] * inverseTotal;
        for (int k = 0; k < X.Length; k++)
        {
            // The gradient of a variable takes in the moves before it at its own turn, and those after it at theirs.
            double slope = Gradient[k] + _hessian.DotAbove(k, moves),
                diagonal = _hessian.Diagonal(k),
                sum = sums.IsEmpty ? 0 : sums[k],
                curvature = diagonal - sum * sum * inverseTotal,
                next = X[k];
            if (k == sums.Length - 1)
            {
                next += intercept;
            }
            else if (curvature > Constant * diagonal)
            {
                double pull = X[k] * curvature - (slope + sum * intercept),
                    excess = Math.Abs(pull) - Lambda * Weights[k];
                next = double.ClampNative(excess > 0 ? Math.CopySign(excess, pull) / curvature : 0, Lower[k], Upper[k]);
            }

            (moves[k], X[k]) = (next - X[k], next);
            Gradient[k] = slope + diagonal * moves[k];
            if (moves[k] == 0)
                continue;
            intercept -= moves[k] * sum * inverseTotal;
            _hessian.AddAbove(k, moves[k], Gradient);
        }
    }

    /// <summary>
    /// Moves x alone to the least of t × slope + ½t² × curvature + lambda × the norm, for t from 0 up. Returns the variable that ended the
    /// move at 0 or at a limit, or −1.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public int LineSearch(ReadOnlySpan<int> places, ReadOnlySpan<double> direction, double slope, double curvature, double lambda)
    {
        double[] kinkLengths = _work;
        double length = double.PositiveInfinity,
            end = 0,
            level = 0;
        int kinks = 0,
            stopper = -1;
        for (int e = 0; e < places.Length; e++)
        {
            int k = places[e];
            double cost = lambda * Weights[k] * Math.Abs(direction[e]),
                limit = direction[e] > 0 ? Upper[k] : Lower[k];
            bool shrinks = X[k] * direction[e] < 0 && cost > 0;
            (slope, level) = (slope + (shrinks ? -cost : cost), level + Level * cost);
            if (shrinks)
                (kinkLengths[kinks], _kinks[kinks++]) = (-X[k] / direction[e], e);
            if (direction[e] != 0 && (limit - X[k]) / direction[e] < length)
                (length, stopper, end) = ((limit - X[k]) / direction[e], k, limit);
        }

        if (!(slope <= level))
            return -1;

        kinkLengths.AsSpan(0, kinks).Sort(_kinks.AsSpan(0, kinks));
        for (int i = 0; i < kinks && kinkLengths[i] < length && slope + curvature * kinkLengths[i] <= level; i++)
        {
            int k = places[_kinks[i]];
            double slopeBeyond = slope + 2 * lambda * Weights[k] * Math.Abs(direction[_kinks[i]]);
            if (slopeBeyond + curvature * kinkLengths[i] >= -level)
                (length, stopper, end) = (kinkLengths[i], k, 0);
            else
                slope = slopeBeyond;
        }

        if (curvature > 0 && -slope / curvature < length)
            (length, stopper) = (-slope / curvature, -1);
        if (length is not (> 0 and < double.PositiveInfinity))
            return -1;

        for (int e = 0; e < places.Length; e++)
            X[places[e]] = double.ClampNative(X[places[e]] + length * direction[e], Lower[places[e]], Upper[places[e]]);
        if (stopper >= 0)
            X[stopper] = end;
        return stopper;
    }
}
