using static System.FormattableString;

namespace RkFw;

/// <summary>
/// The set lower ≤ x ≤ upper, a · x = b: a portfolio with limits on each asset, long or short, or the dual of a support vector
/// machine. An atom has every entry but one at a bound.
/// </summary>
public sealed class CutBox : Region
{
    private readonly Box _box;
    private readonly double[] _normal;
    private readonly double _total,
        _least,
        _size;

    /// <summary>Creates the region.</summary>
    /// <param name="lower">Each coordinate's lower bound.</param>
    /// <param name="upper">Each coordinate's upper bound.</param>
    /// <param name="coefficients">a, of any signs.</param>
    /// <param name="total">b.</param>
    /// <exception cref="ArgumentException">The lengths differ, a number is not finite, or the region is empty.</exception>
    public CutBox(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, ReadOnlySpan<double> coefficients, double total)
    {
        _box = new(Require.Finite(lower), Require.Finite(upper));
        Require.Length(coefficients, lower.Length, "the bounds");
        _normal = Require.Finite(coefficients);
        _total = double.IsFinite(total)
            ? total
            : throw new ArgumentException(Invariant($"total must be finite, but is {total}."), nameof(total));
        double greatest = 0;
        for (int j = 0; j < _normal.Length; j++)
        {
            _least += Math.Min(_normal[j] * lower[j], _normal[j] * upper[j]);
            greatest += Math.Max(_normal[j] * lower[j], _normal[j] * upper[j]);
            _size += Math.Abs(_normal[j]) * Math.Max(Math.Abs(lower[j]), Math.Abs(upper[j]));
        }

        if (total < _least - 1e-14 * _size || total > greatest + 1e-14 * _size)
        {
            throw new ArgumentException(
                Invariant(
                    $"The region is empty: within the bounds, coefficients · x runs from {_least} to {greatest}, and cannot be {total}."
                ),
                nameof(total)
            );
        }
    }

    internal override int? Dimension => _normal.Length;

    /// <summary>Each coordinate starts at the end that makes a · x least. Those that raise it most cheaply then go to their other end.</summary>
    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        var (prices, order) = atom.Workspace.State(this, gradient.Length, static (_, n) => Tuple.Create(new double[n], new int[n]));
        var s = atom.AsDense();
        Vectors.Rescale(gradient, prices);
        for (int j = 0; j < s.Length; j++)
        {
            s[j] = (_normal[j] == 0 ? gradient[j] : _normal[j]) < 0 ? _box.Upper[j] : _box.Lower[j];
            prices[j] = _normal[j] == 0 ? double.PositiveInfinity : prices[j] / _normal[j];
            order[j] = j;
        }

        Array.Sort(prices, order);
        int last = -1;
        double missing = _total - _least;
        while (missing > 0 && last + 1 < order.Length && _normal[order[last + 1]] != 0)
        {
            int j = order[++last];
            s[j] = _normal[j] < 0 ? _box.Lower[j] : _box.Upper[j];
            missing -= Math.Abs(_normal[j]) * (_box.Upper[j] - _box.Lower[j]);
        }

        if (last < 0)
            return;
        int partial = order[last];
        s[partial] = 0;
        s[partial] = Math.Clamp((_total - Vectors.Dot(s, _normal)) / _normal[partial], _box.Lower[partial], _box.Upper[partial]);
    }

    internal override bool? Contains(ReadOnlySpan<double> x) =>
        _box.Contains(x) == true && Math.Abs(Vectors.Dot(x, _normal) - _total) <= Margin * _size;

    internal override bool Clamp(Span<double> x) => _box.Clamp(x);

    internal override void Start(Atom atom)
    {
        if (NewProjection(atom.Dimension).Project(atom.AsDense(), Vectors.Filled(atom.Dimension, 1)))
            return;
        atom.Clear();
        StartAtAnAtom(atom);
    }

    internal override double[]? Centre(int dimension)
    {
        // Moving each coordinate in proportion to its range keeps them all off their bounds.
        double[] centre = _box.Centre(dimension),
            inverseMetric = [.. _normal.Select((a, j) => a == 0 ? 0 : (_box.Upper[j] - _box.Lower[j]) / Math.Abs(a))];
        return NewProjection(dimension).Project(centre, inverseMetric) ? centre : null;
    }

    internal override Projection NewProjection(int dimension) => new BoxProjection(_box.Lower, _box.Upper, _normal, _total);

    internal override Mixture Decompose(double[] x) => Caratheodory.Decompose(this, x, _box.Lower, _box.Upper);
}
