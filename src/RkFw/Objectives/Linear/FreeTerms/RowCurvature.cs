using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// The loss's Hessian D in the scores, as it was at one point, and what is left of it once the free terms Z have adjusted:
/// D − DZ(ZᵀDZ)⁻¹ZᵀD.
/// </summary>
/// <remarks>With several outputs a row's part of D is diag(c) − ccᵀ/Σc, as for a softmax, where c holds its curvatures.</remarks>
[SuppressMessage("Design", "CA1001", Justification = "The factor is tiny, and is left to the collector.")]
internal sealed class RowCurvature(LinearModel model)
{
    private readonly double[] _curvatures = new double[model.Scores],
        _weightedTerms = model.Terms.IsIntercept ? [] : new double[checked(model.Terms.Count * model.Scores)],
        _products = new double[model.Terms.Count * model.Terms.Count],
        _step = new double[model.Terms.Count];
    private readonly double[] _shares = model.Features.Outputs > 1 ? new double[model.Scores] : [];
    private readonly Cholesky _factor = new();

    /// <summary>The least squared pivot of ZᵀDZ.</summary>
    public double LeastPivot => Enumerable.Range(0, Terms).Min(_factor.SquaredPivot);

    private int Terms => model.Terms.Count;

    private int Rows => model.Features.Matrix.Rows;

    public void Update(ReadOnlySpan<double> curvatures)
    {
        curvatures.CopyTo(_curvatures);
        if (_shares.Length > 0)
            TakeShares();

        Array.Clear(_products);
        for (int t = 0; t < Terms; t++)
        {
            if (!model.Terms.IsIntercept)
                WeighTerm(t);
            model.Terms.Dots(WeightedTerm(t), _products.AsSpan(t * Terms, t + 1));
        }

        model.Rows.Sums.Sum(_products);
        _factor.Truncate(0);
        _factor.Reserve(Terms);
        for (int t = 0; t < Terms; t++)
        {
            // Where every row has saturated there is no curvature at all, and a pivot must still be positive.
            _products.AsSpan(t * Terms, t + 1).CopyTo(_factor.Input(t));
            _factor.Input(t)[t] = Math.Max(_factor.Input(t)[t], 1e-200);
        }

        _factor.Extend(Terms);
    }

    /// <summary>Column t of DZ.</summary>
    public Span<double> WeightedTerm(int t) =>
        model.Terms.IsIntercept ? _curvatures : _weightedTerms.AsSpan(t * model.Scores, model.Scores);

    /// <summary>Each row's entry of D for a pair of outputs.</summary>
    public void Between(int k, int l, Span<double> d)
    {
        var own = _curvatures.AsSpan(k * Rows, Rows);
        if (_shares.Length == 0)
        {
            own.CopyTo(d);
            return;
        }

        TensorPrimitives.Subtract(k == l ? 1.0 : 0, _shares.AsSpan(l * Rows, Rows), d);
        Vectors.Multiply(own, d, d);
    }

    /// <summary>Multiplies by the Hessian that is left.</summary>
    public void Apply(Span<double> scores)
    {
        Weigh(scores);
        if (Terms == 0)
            return;
        Solve(scores, _step);
        Absorb(scores, _step);
    }

    /// <summary>step ← (ZᵀDZ)⁻¹Zᵀr. Returns step · Zᵀr.</summary>
    public double Solve(ReadOnlySpan<double> r, Span<double> step)
    {
        model.Terms.Dots(r, step);
        model.Rows.Sums.Sum(step);
        _factor.SolveLower(step);
        double decrement = Vectors.Dot(step, step);
        _factor.SolveUpper(step);
        return decrement;
    }

    /// <summary>r ← r − DZ·step.</summary>
    public void Absorb(Span<double> r, ReadOnlySpan<double> step)
    {
        for (int t = 0; t < Terms; t++)
            Vectors.AddScaled(r, -step[t], WeightedTerm(t));
    }

    /// <summary>Multiplies by the inverse of ZᵀDZ's Cholesky factor.</summary>
    public void Whiten(Span<double> products) => _factor.SolveLower(products);

    /// <summary>v ← Dv.</summary>
    public void Weigh(Span<double> v)
    {
        Vectors.Multiply(v, _curvatures, v);
        if (_shares.Length == 0)
            return;

        using Scratch total = new(Rows),
            part = new(Rows);
        SumOutputs(v, total.Span);
        for (int start = 0; start < v.Length; start += Rows)
        {
            Vectors.Multiply(total.Span, _shares.AsSpan(start), part.Span);
            Vectors.AddScaled(v[start..], -1, part.Span);
        }
    }

    /// <summary>As <see cref="Weigh"/>, for a term, which is 0 in all outputs but one.</summary>
    private void WeighTerm(int t)
    {
        var (output, entries) = model.Terms[t];
        var own = WeightedTerm(t).Slice(output * Rows, Rows);
        Vectors.Multiply(entries, _curvatures.AsSpan(output * Rows), own);
        if (_shares.Length == 0)
            return;

        using var opposite = new Scratch(Rows);
        opposite.Span.Clear();
        Vectors.AddScaled(opposite.Span, -1, own);
        for (int start = 0; start < _shares.Length; start += Rows)
            Vectors.Multiply(opposite.Span, _shares.AsSpan(start), WeightedTerm(t)[start..]);
        Vectors.AddScaled(own, -1, opposite.Span);
    }

    private void TakeShares()
    {
        using var total = new Scratch(Rows);
        SumOutputs(_curvatures, total.Span);
        TensorPrimitives.Max<double>(total.Span, 1e-300, total.Span);
        for (int start = 0; start < _shares.Length; start += Rows)
            TensorPrimitives.Divide<double>(_curvatures.AsSpan(start, Rows), total.Span, _shares.AsSpan(start, Rows));
    }

    private void SumOutputs(ReadOnlySpan<double> v, Span<double> total)
    {
        total.Clear();
        for (int start = 0; start < v.Length; start += Rows)
            Vectors.AddScaled(total, 1, v.Slice(start, Rows));
    }
}
