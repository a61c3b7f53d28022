using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// The loss's Hessian D in the scores, as it was at one point, and what is left of it once the free terms Z have adjusted: the Schur
/// complement D − DZ(ZᵀDZ)⁻¹ZᵀD.
/// </summary>
/// <remarks>
/// With several outputs a row's part of D is diag(c) − ccᵀ/Σc, as for a softmax, where c holds its curvatures. That form cancels
/// where one class has nearly all of a row's probability, so the row's likeliest class is kept apart from the others.
/// </remarks>
internal sealed class RowCurvature(LinearModel model) : IDisposable
{
    /// <summary>Where every row has saturated there is no curvature at all, and a pivot must still be positive.</summary>
    private const double LeastDiagonal = 1e-290;

    private readonly LentArray _curvatures = new(model.Scores);

    // For each row, with several outputs: its likeliest class, 1/Σc, and the share of Σc that the other classes have.
    private readonly LentArray _likeliest = new(model.Features.Matrix.Rows),
        _inverseTotals = new(model.Features.Matrix.Rows),
        _otherShares = new(model.Features.Matrix.Rows);

    private readonly double[] _step = new double[model.Terms.Count];
    private readonly Cholesky _factor = new();
    private double _damping;

    /// <summary>The least squared pivot of ZᵀDZ.</summary>
    public double LeastPivot => Enumerable.Range(0, Terms).Min(Factor.SquaredPivot);

    private int Terms => model.Terms.Count;

    private int Rows => model.Features.Matrix.Rows;

    private int Outputs => model.Features.Outputs;

    /// <summary>The factor of ZᵀDZ, which is made when it is first needed.</summary>
    private Cholesky Factor
    {
        get
        {
            if (_factor.Count < Terms)
                FactorTerms();
            return _factor;
        }
    }

    /// <param name="curvatures">The loss's second derivative in each score.</param>
    /// <param name="damping">What to add to the diagonal of ZᵀDZ.</param>
    public void Update(ReadOnlySpan<double> curvatures, double damping = 0)
    {
        curvatures.CopyTo(_curvatures.Array);
        _damping = damping;
        _factor.Truncate(0);
        if (Outputs > 1)
            FindLikeliest();
    }

    /// <summary>One output's part of column t of DZ. It may be written to the scratch.</summary>
    public ReadOnlySpan<double> WeightedTerm(int t, int output, Span<double> scratch)
    {
        if (model.Terms.IsIntercept)
            return _curvatures.Array;

        var (own, entries) = model.Terms[t];
        Between(output, own, scratch);
        Vectors.Multiply(entries, scratch, scratch);
        return scratch;
    }

    /// <summary>Each row's entry of D for a pair of outputs.</summary>
    [MethodImpl(Simd.Hot)]
    public void Between(int k, int l, Span<double> d)
    {
        var own = Output(_curvatures.Array, k);
        if (Outputs == 1)
        {
            own.CopyTo(d);
            return;
        }

        var kernel = new BetweenKernel(own, Output(_curvatures.Array, l), k == l ? k : -1, this, d);
        Simd.Over(own.Length, ref kernel);
    }

    /// <summary>Multiplies by the Schur complement.</summary>
    public void Apply(Span<double> scores)
    {
        Weigh(scores);
        if (Terms == 0)
            return;

        Solve(scores, _step);
        Absorb(scores, _step);
    }

    /// <summary>step ← (ZᵀDZ)⁻¹Zᵀr.</summary>
    public void Solve(ReadOnlySpan<double> r, Span<double> step)
    {
        model.Terms.Dots(r, step);
        Solve(step);
    }

    /// <summary>Turns a gradient in the free terms into the Newton step, and returns their product.</summary>
    public double Solve(Span<double> gradient)
    {
        Factor.SolveLower(gradient);
        double decrement = Vectors.Dot(gradient, gradient);
        Factor.SolveUpper(gradient);
        return decrement;
    }

    /// <summary>r ← r − DZ·step.</summary>
    public void Absorb(Span<double> r, ReadOnlySpan<double> step)
    {
        if (model.Terms.IsIntercept)
        {
            Vectors.AddScaled(r, -step[0], _curvatures.Array);
            return;
        }

        if (model.Terms.AreClassIntercepts)
        {
            var kernel = new InterceptShiftKernel(_curvatures.Array, _likeliest.Array, step, r, totals: []);
            Simd.OverRows(Rows, ref kernel);
            return;
        }

        using var change = new Scratch(model.Scores);
        change.Span.Clear();
        model.Terms.AddTo(change.Span, step);
        Weigh(change.Span);
        Vectors.AddScaled(r, -1, change.Span);
    }

    /// <summary>Multiplies by the inverse of ZᵀDZ's Cholesky factor.</summary>
    public void Whiten(Span<double> products) => Factor.SolveLower(products);

    /// <summary>Multiplies by the inverse of that factor's transpose.</summary>
    public void Unwhiten(Span<double> products) => Factor.SolveUpper(products);

    /// <summary>Takes ZᵀDZ from a caller that has summed it already.</summary>
    public void FactorTerms(SymmetricMatrix products)
    {
        _factor.Truncate(0);
        _factor.Reserve(Terms);
        for (int t = 0; t < Terms; t++)
        {
            products.Row(t).CopyTo(_factor.Input(t));
            _factor.Input(t)[t] = Math.Max(products[t, t] + _damping, LeastDiagonal);
        }

        _factor.Extend(Terms);
    }

    /// <summary>v ← Dv.</summary>
    [MethodImpl(Simd.Hot)]
    public void Weigh(Span<double> v)
    {
        if (Outputs == 1)
        {
            Vectors.Multiply(v, _curvatures.Array, v);
            return;
        }

        // D takes a row's constant to 0, so each row's entries are first measured from that of its likeliest class.
        using var anchors = new Scratch(Rows);
        var anchor = anchors.Span;
        double[] likeliest = _likeliest.Array;
        for (int i = 0; i < anchor.Length; i++)
            anchor[i] = v[double.ConvertToIntegerNative<int>(likeliest[i]) * anchor.Length + i];

        var kernel = new SoftmaxProductKernel(_curvatures.Array, _inverseTotals.Array, anchor, v);
        Simd.Over(Rows, ref kernel);
    }

    public void Dispose()
    {
        _curvatures.Dispose();
        _likeliest.Dispose();
        _inverseTotals.Dispose();
        _otherShares.Dispose();
        _factor.Dispose();
    }

    private Span<double> Output(Span<double> scores, int k) => scores.Slice(k * Rows, Rows);

    [MethodImpl(Simd.Hot)]
    private void FindLikeliest()
    {
        var kernel = new LikeliestKernel(this);
        Simd.Over(Rows, ref kernel);
    }

    private void FactorTerms()
    {
        using var products = new SymmetricMatrix();
        products.Resize(Terms);
        if (Outputs > 1)
            AddBetweenOutputs(products);

        using var scratch = new Scratch(Rows);
        for (int t = 0; t < Terms; t++)
        {
            var weighted = WeightedTerm(t, model.Terms[t].Output, scratch.Span);
            for (int u = t - t % model.Terms.PerOutput; u <= t; u++)
                products.Row(t)[u] = Vectors.Dot(weighted, model.Terms[u].Entries);
        }

        model.Rows.Sums.Sum(products.RowsFrom(0));
        FactorTerms(products);
    }

    /// <summary>Adds −Σ zₜzᵤcₖcₗ/Σc for all pairs of terms, as one Gram matrix of the curvatures for each pair of free columns.</summary>
    private void AddBetweenOutputs(SymmetricMatrix products)
    {
        int perOutput = model.Terms.PerOutput;
        ScaledColumn[] Columns(int term, double factor) =>
            [
                .. Enumerable
                    .Range(0, Outputs - 1)
                    .Select(k => new ScaledColumn(k * perOutput + term, factor, new(_curvatures.Array, k * Rows))),
            ];

        using var weights = new Scratch(Rows);
        for (int left = 0; left < perOutput; left++)
        {
            for (int right = 0; right < perOutput; right++)
            {
                Vectors.Multiply(model.Terms[left].Entries, model.Terms[right].Entries, weights.Span);
                Vectors.Multiply(weights.Span, _inverseTotals.Array, weights.Span);
                DenseGram.Add(Columns(left, -1), Columns(right, 1), weights.Span, rows: null, products);
            }
        }
    }

    private readonly ref struct LikeliestKernel(RowCurvature rows) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            nuint count = (nuint)rows.Rows,
                length = (nuint)rows._curvatures.Array.Length;
            ref double curvatures = ref rows._curvatures.Array[0],
                likeliestClasses = ref rows._likeliest.Array[0],
                inverseTotals = ref rows._inverseTotals.Array[0],
                otherShares = ref rows._otherShares.Array[0];
            for (nuint i = from; i < to; i += T.Count)
            {
                T largest = default,
                    others = default,
                    likeliest = default,
                    k = default;
                for (nuint at = i; at < length; at += count, k += T.All(1))
                {
                    T curvature = T.Load(in curvatures, at);
                    others += T.Min(curvature, largest);
                    likeliest = T.IfLess(curvature, largest, likeliest, k);
                    largest = T.Max(curvature, largest);
                }

                T inverse = T.All(1) / T.Max(largest + others, T.All(1e-300));
                T.Store(likeliest, ref likeliestClasses, i);
                T.Store(inverse, ref inverseTotals, i);
                T.Store(others * inverse, ref otherShares, i);
            }
        }
    }

    /// <summary>cₖ(1 − cₖ/Σc) on the diagonal, which is that of the output given, and −cₖcₗ/Σc off it, for −1.</summary>
    private readonly ref struct BetweenKernel(
        ReadOnlySpan<double> own,
        ReadOnlySpan<double> other,
        int diagonal,
        RowCurvature rows,
        Span<double> d
    ) : IKernel
    {
        private readonly ref double _own = ref Simd.Start(own, own.Length),
            _other = ref Simd.Start(other, own.Length),
            _d = ref Simd.Start(d, own.Length),
            _likeliest = ref rows._likeliest.Array[0],
            _inverseTotals = ref rows._inverseTotals.Array[0],
            _otherShares = ref rows._otherShares.Array[0];

        [MethodImpl(Simd.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            for (nuint i = from; i < to; i += T.Count)
            {
                T share = T.All(diagonal < 0 ? 0 : 1) - T.Load(in _other, i) * T.Load(in _inverseTotals, i);
                if (diagonal >= 0)
                {
                    share = T.IfLess(T.Abs(T.Load(in _likeliest, i) - T.All(diagonal)), T.All(0.5), T.Load(in _otherShares, i), share);
                }
                T.Store(T.Load(in _own, i) * share, ref _d, i);
            }
        }
    }
}
