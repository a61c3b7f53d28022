namespace RkFw;

/// <summary>Estimates one output's Aᵀr, with a proved bound on the error, from the last few products that were taken in full.</summary>
/// <remarks>
/// For any c, r = Σ cᵢrᵢ + e gives aⱼ · r = Σ cᵢ(aⱼ · rᵢ) + aⱼ · e, and the last term is at most ‖aⱼ‖‖e‖. Along a path the
/// rows' slopes r bend slowly, so least squares finds a c that leaves a small e.
/// </remarks>
/// <param name="model">The model.</param>
/// <param name="inverseRoots">1/√weight of each row, or 0. Columns' norms are weighted, so those of slopes must be the other way.</param>
internal sealed class GradientExtrapolation(LinearModel model, double[] inverseRoots) : IDisposable
{
    /// <summary>More than any norm can lose when its squares underflow.</summary>
    public const double Underflow = 1e-140;

    /// <summary>Four products take one sweep of a kernel. Two fit r much worse, and eight hardly better.</summary>
    private const int Kept = 4;

    /// <summary>The rounding of a product, beside ‖aⱼ‖‖r‖: thousands of last places, for a column with the largest offset allowed.</summary>
    private const double Rounding = 1e-12 * Features.LargeOffset;

    /// <summary>Keeps c small when two of the rᵢ are all but the same.</summary>
    private const double Damping = 1e-12;

    private readonly int _rows = inverseRoots.Length,
        _columns = model.Features.Count;
    private readonly double[] _slopes = Pool.Rent(checked(Kept * inverseRoots.Length)),
        _products = Pool.Rent(checked(Kept * model.Features.Count)),
        _gram = new double[Kept * Kept],
        _allowances = new double[Kept];
    private readonly Cholesky _factor = new();
    private int _learned;

    private int Count => Math.Min(_learned, Kept);

    private Panel Slopes => new(_slopes, Count, _rows, _rows);

    /// <summary>Takes in a whole product, in place of the oldest.</summary>
    public void Learn(ReadOnlySpan<double> r, ReadOnlySpan<double> product)
    {
        int slot = _learned++ % Kept;
        Vectors.Multiply(r, inverseRoots, _slopes.AsSpan(slot * _rows, _rows));
        product.CopyTo(_products.AsSpan(slot * _columns));
        _allowances[slot] = ErrorAllowance(r, Slopes[slot]);
        Slopes.Dots(Slopes[slot], _gram.AsSpan(slot * Kept, Count));
        _factor.Reserve(Kept);
        _factor.Truncate(0);
        for (int i = 0; i < Count; i++)
        {
            _gram[i * Kept + slot] = _gram[slot * Kept + i];
            _gram.AsSpan(i * Kept, i + 1).CopyTo(_factor.Input(i));
            _factor.Input(i)[i] *= 1 + Damping;
        }

        _factor.Extend(Count);
    }

    /// <summary>Writes the estimate. Entry j is off by at most the result times feature j's norm, unless the result is not finite.</summary>
    public double Estimate(ReadOnlySpan<double> r, Span<double> product)
    {
        using var scratch = new Scratch(_rows);
        var rest = scratch.Span;
        Span<double> shares = stackalloc double[Count];
        Vectors.Multiply(r, inverseRoots, rest);
        Slopes.Dots(rest, shares);
        _factor.Solve(shares);
        product.Clear();
        new Panel(_products, Count, _columns, _columns).AddCombination(shares, product);

        double allowance = ErrorAllowance(r, rest) + Vectors.DotOfMagnitudes(shares, _allowances);
        foreach (ref double share in shares)
            share = -share;
        Slopes.AddCombination(shares, rest);
        return Math.Sqrt(Vectors.Dot(rest, rest)) + allowance;
    }

    public void Dispose()
    {
        Pool.Return(_slopes);
        Pool.Return(_products);
        _factor.Dispose();
    }

    /// <summary>What the bound must allow for each r: rounding, and the columns' means, which an intercept hides only if r sums to 0.</summary>
    private double ErrorAllowance(ReadOnlySpan<double> r, ReadOnlySpan<double> scaled)
    {
        double means = model.Features.HasIntercept ? Features.LargeOffset * Math.Abs(Vectors.Sum(r)) / Math.Sqrt(model.Rows.Total) : 0;
        return Rounding * Math.Sqrt(Vectors.Dot(scaled, scaled)) + means + Underflow;
    }
}
