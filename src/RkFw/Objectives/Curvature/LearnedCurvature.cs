using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// A limited-memory BFGS model: a diagonal, given or learned, corrected by the last few pairs of a move s and the change y in the
/// gradient. While a diagonal alone explains the moves, as it does for a sum of functions of one variable each, no pair is kept.
/// </summary>
internal sealed class LearnedCurvature : Curvature
{
    /// <summary>The pairs may take 128 MB, beyond the three that are always kept.</summary>
    private const int MostNumbers = 1 << 22;

    private const int MostPairs = 16;

    /// <summary>The share of s · y that a diagonal may leave unexplained.</summary>
    private const double Unexplained = 0.01;

    private readonly Objective? _user;
    private readonly int _capacity;
    private readonly AlignedBuffer _pairs = new(),
        _terms = new();
    private readonly double[] _x,
        _gradient,
        _move,
        _change,
        _diagonal,
        _previousDiagonal,
        _factors;
    private int _count;
    private bool _hasPoint,
        _isCoupled;

    public LearnedCurvature(IObjective objective)
        : base(objective.Dimension)
    {
        int n = Dimension;
        _user = objective as Objective;
        _capacity = Math.Clamp(MostNumbers / n, 3, MostPairs);
        (_x, _gradient, _move, _change) = (new double[n], new double[n], new double[n], new double[n]);
        (_diagonal, _previousDiagonal) = (new double[n], new double[n]);
        _factors = new double[2 * _capacity];
    }

    public override bool IsLearned => _count > 0;

    /// <summary>The model is the diagonal, plus the squares of the even terms, less those of the odd ones.</summary>
    private Panel Terms(int pairs) => new(_terms.Span, 2 * pairs, Dimension, Dimension);

    [MethodImpl(Simd.Hot)]
    public override void MoveTo(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double guess)
    {
        if (_hasPoint && x.SequenceEqual(_x))
            return;

        for (int j = 0; j < x.Length; j++)
        {
            _move[j] = x[j] - _x[j];
            _change[j] = gradient[j] - _gradient[j];
        }

        x.CopyTo(_x);
        gradient.CopyTo(_gradient);
        _diagonal.CopyTo(_previousDiagonal, 0);
        bool given = _user?.TryDiagonal(x, _diagonal) ?? false;
        if (_hasPoint)
            Learn(given);
        else if (!given)
            Array.Fill(_diagonal, guess);
        _hasPoint = true;
    }

    public override void Forget()
    {
        _hasPoint = false;
        _count = 0;
    }

    public override void Diagonal(Span<double> diagonal) => _diagonal.CopyTo(diagonal);

    public override void Multiply(ReadOnlySpan<double> v, Span<double> result) => Multiply(v, result, _count);

    public override void Dispose()
    {
        _pairs.Dispose();
        _terms.Dispose();
        base.Dispose();
    }

    private void Learn(bool given)
    {
        double rise = Vectors.Dot(_move, _change);
        if (!(rise > 0))
        {
            // f was flat along the move, so the model's curvature only held the step back.
            _count = 0;
            for (int j = 0; j < Dimension && !given; j++)
                _diagonal[j] *= 0.1;
            return;
        }

        _isCoupled = given ? !DiagonalsBracket(rise) : _isCoupled || !SignsAgree(rise);
        if (!_isCoupled)
        {
            _count = 0;
            if (!given)
                TakeSecants();
            return;
        }

        if (!given)
            UpdateDiagonal(rise);
        Remember();
    }

    /// <summary>Whether each entry of y lies between what the diagonals at the move's two ends predict.</summary>
    [MethodImpl(Simd.Hot)]
    private bool DiagonalsBracket(double rise)
    {
        double error = 0;
        for (int j = 0; j < Dimension; j++)
        {
            double before = _previousDiagonal[j] * _move[j],
                after = _diagonal[j] * _move[j];
            double nearest = Math.Clamp(_change[j], Math.Min(before, after), Math.Max(before, after));
            error += Math.Abs((_change[j] - nearest) * _move[j]);
        }

        return error <= Unexplained * rise;
    }

    /// <summary>Whether each entry of the gradient moved with its own variable, and only then, rounding aside.</summary>
    [MethodImpl(Simd.Hot)]
    private bool SignsAgree(double rise)
    {
        for (int j = 0; j < Dimension; j++)
        {
            bool isReal = Math.Abs(_change[j]) > 1e-9 * Math.Abs(_gradient[j]);
            if (isReal && (_move[j] == 0 || _change[j] * _move[j] < -1e-9 * rise))
                return false;
        }

        return true;
    }

    [MethodImpl(Simd.Hot)]
    private void TakeSecants()
    {
        for (int j = 0; j < Dimension; j++)
        {
            // A move within rounding says nothing. The floor keeps a flat stretch from making the next step endless.
            if (Math.Abs(_move[j]) > 1e-11 * Math.Abs(_x[j]))
                _diagonal[j] = Math.Max(_change[j] / _move[j], 1e-3 * _diagonal[j]);
        }
    }

    /// <summary>Gilbert and Lemaréchal's rule: scale the diagonal to fit y, then take the diagonal of its BFGS update.</summary>
    [MethodImpl(Simd.Hot)]
    private void UpdateDiagonal(double rise)
    {
        double inverseForm = 0,
            form = 0;
        for (int j = 0; j < Dimension; j++)
        {
            inverseForm += _change[j] * _change[j] / _diagonal[j];
            form += _diagonal[j] * _move[j] * _move[j];
        }

        double scale = inverseForm / rise;
        for (int j = 0; j < Dimension; j++)
        {
            double scaled = scale * _diagonal[j],
                untouched = 1 - _diagonal[j] * _move[j] * _move[j] / form;
            double updated = scaled * Math.Max(untouched, 1e-8) + _change[j] * _change[j] / rise;
            _diagonal[j] = double.IsNormal(updated) ? updated : _diagonal[j];
        }
    }

    /// <summary>Stores the pair in place of the oldest, and unrolls all the updates on the present diagonal.</summary>
    private void Remember()
    {
        int n = Dimension;
        Span<double> pairs = _pairs.Reserve(2 * _capacity * n),
            terms = _terms.Reserve(2 * _capacity * n);
        if (_count == _capacity)
        {
            pairs[(2 * n)..].CopyTo(pairs);
            _count--;
        }

        _move.CopyTo(pairs[(2 * _count * n)..]);
        _change.CopyTo(pairs[((2 * _count + 1) * n)..]);
        _count++;
        for (int i = 0; i < _count; i++)
        {
            Span<double> s = pairs.Slice(2 * i * n, n),
                y = pairs.Slice((2 * i + 1) * n, n),
                gained = terms.Slice(2 * i * n, n),
                lost = terms.Slice((2 * i + 1) * n, n);
            Multiply(s, lost, i);
            double form = Vectors.Dot(s, lost);
            TensorPrimitives.Multiply(lost, form > 0 ? 1 / Math.Sqrt(form) : 0, lost);
            TensorPrimitives.Divide(y, Math.Sqrt(Vectors.Dot(s, y)), gained);
        }
    }

    private void Multiply(ReadOnlySpan<double> v, Span<double> result, int pairs)
    {
        Vectors.Multiply(v, _diagonal, result);
        if (pairs == 0)
            return;

        var factors = _factors.AsSpan(0, 2 * pairs);
        Terms(pairs).Dots(v, factors);
        for (int i = 1; i < factors.Length; i += 2)
            factors[i] = -factors[i];
        Terms(pairs).AddCombination(factors, result);
    }
}
