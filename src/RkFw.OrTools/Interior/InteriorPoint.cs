using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Mehrotra's predictor-corrector method on a <see cref="ScaledQp"/>, with proximal terms that keep its matrix quasi-definite. It only
/// proposes points and multipliers. Its caller judges them by the user's own rows.
/// </summary>
internal sealed class InteriorPoint
{
    public const int MostSteps = 150;

    /// <summary>The proximal terms, beside the <see cref="Stiffness"/>. Less would leave the factor no digits, and more would slow the last steps.</summary>
    private const double Regularisation = 1e-9;

    /// <summary>With a precise factor, the rows' proximal term may fall to this share of the variables'.</summary>
    private const double LeastRowShare = 1e-18;

    /// <summary>A step is held back if the rows' proximal term takes more than this share of its energy.</summary>
    private const double HeldBack = 0.05;

    /// <summary>By how much the term then falls. Dependent rows need some of it, so it goes no lower than it must.</summary>
    private const double Drop = 1e-3;

    /// <summary>The share of the way to the nearest bound that a step may go.</summary>
    private const double ToBoundary = 0.995;

    private readonly ScaledQp _qp;
    private readonly KktSystem _system;
    private readonly Barrier _barrier;
    private readonly bool[] _isChosen;

    /// <summary>w holds x and the rows' values; v holds x and the rows' multipliers; the product is the matrix times v, plus the costs.</summary>
    private readonly double[] _w,
        _v,
        _product,
        _curvatures,
        _shifts,
        _pulls,
        _step,
        _stepOfW;
    private double _regularisation = Regularisation;

    public InteriorPoint(ScaledQp qp, KktSystem system)
    {
        (_qp, _system) = (qp, system);
        int size = qp.Size;
        (_w, _v, _product, _curvatures) = (new double[size], new double[size], new double[size], new double[size]);
        (_shifts, _pulls, _step, _stepOfW) = (new double[size], new double[size], new double[size], new double[size]);
        _isChosen =
        [
            .. Enumerable
                .Range(0, size)
                .Select(k => k < qp.Variables ? qp.Lower[k] < qp.Upper[k] : double.IsFinite(qp.Lower[k]) || double.IsFinite(qp.Upper[k])),
        ];

        _barrier = Start();
    }

    /// <summary>The rows' proximal term beside the variables'. It falls where it holds the multipliers back, as on a long chain of rows.</summary>
    public double RowShare { get; private set; } = 1;

    private double RowProximal => RowShare * _regularisation / Stiffness;

    /// <summary>The share of the last step's energy that went into the rows' proximal term.</summary>
    private double ProximalShare { get; set; }

    /// <summary>x and the multipliers, as <see cref="ScaledQp.Unscale"/> takes them.</summary>
    public ReadOnlySpan<double> Point => _v;

    /// <summary>The complementarity, beside the size of the objective's terms.</summary>
    public double RelativeGap => _barrier.Complementarity / Math.Max(TermsOfValue(), 1e-300);

    /// <summary>A typical multiplier over a typical entry of x, which has the units of a curvature.</summary>
    public double Stiffness =>
        TermsOfValue() / _qp.Variables / (PrimalSize * PrimalSize) is > 1e-100 and < 1e100 and double ratio ? ratio : 1;

    private double PrimalSize => Math.Max(Vectors.SumOfMagnitudes(_v.AsSpan(0, _qp.Variables)) / _qp.Variables, 1e-100);

    /// <summary>A point of the constraints; null if this method finds none soon.</summary>
    public static double[]? FindPoint(Constraints constraints, CancellationToken cancellation)
    {
        const int Steps = 50;
        var qp = new ScaledQp(constraints, hessian: null, new double[constraints.Columns.Length]);
        if (new KktSystem(qp.Matrix) is not { IsAffordable: true } system)
            return null;

        var method = new InteriorPoint(qp, system);
        for (int step = 0; step < Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] x = qp.Unscale(method.Point).X;
            constraints.Bounds.Clamp(x);
            if (constraints.Hold(x))
                return x;
            if (!method.TryStep())
                break;
        }

        return null;
    }

    /// <summary>False, with the point as it was, if the step is not finite.</summary>
    [MethodImpl(Simd.Hot)]
    public bool TryStep()
    {
        if (ProximalShare > HeldBack && _system.TryMakePrecise())
            RowShare = Math.Max(LeastRowShare, Drop * RowShare);
        Factor();
        double complementarity = _barrier.Complementarity;
        var (primal, dual) = FindStep(product: 0, refinements: 0);
        if (_barrier.Count > 0)
        {
            double left = _barrier.ComplementarityAfter(Math.Min(1, primal), Math.Min(1, dual)) / complementarity;
            if (Math.Min(primal, dual) < 0.1)
                _barrier.ForgetStep();
            (primal, dual) = FindStep(Math.Min(1, left * left * left) * complementarity / _barrier.Count, refinements: 2);
        }

        if (Vectors.IndexOfNonFinite(_step) >= 0 || !double.IsFinite(primal + dual))
            return false;

        (primal, dual) = (Math.Min(1, ToBoundary * primal), Math.Min(1, ToBoundary * dual));

        Vectors.AddScaled(_w, primal, _stepOfW);
        _w.AsSpan(0, _qp.Variables).CopyTo(_v);
        Vectors.AddScaled(_v.AsSpan(_qp.Variables), dual, _step.AsSpan(_qp.Variables));
        _barrier.Advance(primal, dual);
        Evaluate();
        return true;
    }

    /// <summary>Each entry of w's bound on the face that the method is nearing; NaN where it is free.</summary>
    public double[] Face()
    {
        double[] face = [.. _qp.Lower.Select((lower, k) => lower == _qp.Upper[k] ? lower : double.NaN)];
        foreach (var (k, isLower) in _barrier.Active(Stiffness))
            face[k] = isLower ? _qp.Lower[k] : _qp.Upper[k];
        return face;
    }

    private double TermsOfValue() =>
        Vectors.DotOfMagnitudes(_v.AsSpan(0, _qp.Variables), _product)
        + Vectors.DotOfMagnitudes(_v, _qp.Costs)
        + Math.Abs(Vectors.Dot(_v.AsSpan(_qp.Variables), _w.AsSpan(_qp.Variables)));

    private void Evaluate()
    {
        _qp.Matrix.Multiply(_v, _product);
        Vectors.AddScaled(_product, 1, _qp.Costs);
    }

    /// <summary>The least-squares point nearest to 0, pushed inside its bounds by as much as it oversteps any, or as a typical bound is large.</summary>
    private Barrier Start()
    {
        int n = _qp.Variables;
        for (int k = 0; k < _w.Length; k++)
        {
            _w[k] = Math.Clamp(0, _qp.Lower[k], _qp.Upper[k]);
            _v[k] = k < n ? _w[k] : 0;
            _shifts[k] =
                k < n ? 1
                : _qp.Lower[k] == _qp.Upper[k] ? -1e-6
                : -1;
        }

        Evaluate();
        _ = _system.Factor(_isChosen, _shifts);
        for (int k = 0; k < _w.Length; k++)
            _step[k] = k < n ? 0 : _w[k] - _product[k];
        _system.Solve(_step, refinements: 0);
        Vectors.AddScaled(_v.AsSpan(0, n), 1, _step.AsSpan(0, n));
        Evaluate();

        double margin = Vectors.SumOfMagnitudes(_v.AsSpan(0, n)) / n;
        for (int k = 0; k < _w.Length; k++)
        {
            _w[k] = k < n ? _v[k] : _product[k];
            margin = Math.Max(margin, Math.Max(_qp.Lower[k] - _w[k], _w[k] - _qp.Upper[k]));
        }

        margin = Math.Max(margin, TypicalBound());
        for (int k = 0; k < _w.Length; k++)
        {
            double inset = Math.Min(margin, 0.4 * (_qp.Upper[k] - _qp.Lower[k]));
            _w[k] = Math.Clamp(_w[k], _qp.Lower[k] + inset, _qp.Upper[k] - inset);
        }

        _w.AsSpan(0, n).CopyTo(_v);
        Evaluate();
        double pull = Vectors.LargestMagnitude(_product.AsSpan(0, n));
        return new(_qp, _w, margin, Math.Max(margin, FreeMove()) * (pull > 0 ? pull : 1));
    }

    /// <summary>How far a typical variable would move without constraints. Narrow ranges would otherwise start the barrier far too low.</summary>
    private double FreeMove()
    {
        double pulls = 0,
            curvatures = 0;
        for (int j = 0; j < _qp.Variables; j++)
        {
            pulls += _qp.Matrix.Diagonal(j) > 0 ? Math.Abs(_product[j]) : 0;
            curvatures += _qp.Matrix.Diagonal(j);
        }

        return curvatures > 0 ? pulls / curvatures : 0;
    }

    /// <summary>The median size of the bounds. Those near 0 are most likely rounding, and those far above the smallest tenth idle.</summary>
    private double TypicalBound()
    {
        double[] sizes = [.. _qp.Lower.Concat(_qp.Upper).Select(Math.Abs).Where(size => size is > 1e-9 and < 1e9)];
        Array.Sort(sizes);
        return sizes.Length > 0 ? sizes[sizes.Count(size => size <= 1e4 * sizes[sizes.Length / 10]) / 2] : 1;
    }

    /// <summary>A factor whose pivots rounding has spoilt is made again with larger proximal terms.</summary>
    [MethodImpl(Simd.Hot)]
    private void Factor()
    {
        const double MostRegularisation = 1e-5;
        double stiffness = Stiffness;
        Array.Clear(_curvatures);
        _barrier.AddCurvatures(_curvatures);
        for (_regularisation = Math.Max(Regularisation, _regularisation / 5); ; _regularisation *= 30)
        {
            for (int k = 0; k < _shifts.Length; k++)
            {
                _shifts[k] =
                    k < _qp.Variables
                        ? _curvatures[k] + _regularisation * stiffness
                        : -RowShare * _regularisation / stiffness - (_curvatures[k] > 0 ? 1 / _curvatures[k] : 0);
            }
            if (_system.Factor(_isChosen, _shifts) == 0 || _regularisation > MostRegularisation)
                return;
        }
    }

    /// <summary>The Newton step towards the point where each s × z is some product. Returns how far its two parts can go.</summary>
    [MethodImpl(Simd.Hot)]
    private (double Primal, double Dual) FindStep(double product, int refinements)
    {
        int n = _qp.Variables;
        Array.Clear(_pulls);
        _barrier.AddPulls(product, _pulls);
        for (int k = 0; k < n; k++)
            _step[k] = _pulls[k] - _product[k];
        for (int k = n; k < _step.Length; k++)
            _step[k] = _w[k] - _product[k] + (_curvatures[k] > 0 ? (_pulls[k] + _v[k]) / _curvatures[k] : 0);

        _step.CopyTo(_stepOfW, 0);
        _system.Solve(_step, refinements);
        Span<double> multiplierStep = _step.AsSpan(n);
        double energy = Vectors.Dot(_step.AsSpan(0, n), _stepOfW) - Vectors.Dot(multiplierStep, _stepOfW.AsSpan(n));
        ProximalShare = RowProximal * Vectors.Dot(multiplierStep, multiplierStep) / energy;
        _step.AsSpan(0, n).CopyTo(_stepOfW);
        for (int k = n; k < _step.Length; k++)
            _stepOfW[k] = _curvatures[k] > 0 ? (_pulls[k] + _v[k] + _step[k]) / _curvatures[k] : 0;
        return _barrier.Follow(_stepOfW);
    }
}
