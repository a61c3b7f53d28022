using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// A linear model's Hessian. A product takes two passes over the data; once those have cost as much as the whole matrix would,
/// it is formed, if it is not too large.
/// </summary>
internal sealed class LinearCurvature(LinearModel model, RowFit fit) : Curvature(model.Dimension)
{
    /// <summary>A Hessian may outgrow the data up to 32 MB, but not so many times that its products are far more expensive than the passes.</summary>
    private const long Small = 1 << 22,
        MostGrowth = 12;

    /// <summary>A rounded copy's products are about this many times as fast.</summary>
    private const int RoundedSpeed = 3;

    /// <summary>Along a direction with less than this share of the diagonal's curvature, the errors of those products mislead Newton steps.</summary>
    private const double FlattestRounded = 1e-5;

    private readonly RowCurvature _rows = new(model);
    private readonly double[] _scores = new double[model.Scores],
        _diagonal = new double[model.Dimension];
    private MatrixCurvature? _whole;
    private RoundedColumns? _rounded;
    private int _products;
    private bool _isKnown,
        _mayRound = true;

    public override bool IsExact => model.Loss.IsQuadratic;

    public override double Precision => Math.Max(base.Precision, _rounded is null ? 0 : RoundedColumns.Precision);

    private long MostFormed => Math.Max(model.Entries, Math.Min(Small, MostGrowth * model.Entries));

    /// <summary>
    /// In products. A dense Gram matrix takes a quarter as many multiplications a column as a product, at five times the speed of
    /// one from memory and twice that of one from the cache. A sparse one goes by the length of a row, at a slower pace.
    /// </summary>
    private double FormingCost
    {
        get
        {
            double dense = Dimension / (model.FitsCache ? 8.0 : 20.0) * (_rounded is null ? 1 : RoundedSpeed);
            return Math.Max(dense * model.Density, Math.Min(dense, 10 + Dimension * model.Density / 2));
        }
    }

    public override void MoveTo(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double guess)
    {
        if (_isKnown && IsExact)
            return;

        _rows.Update(fit.Curvatures);

        // The pass that the diagonal needs can make a rounded copy for little more.
        DropRounded();
        _rounded = _mayRound ? RoundedHessian.Factor(model, fit.Curvatures) : null;
        if (_rounded is null)
            model.Features.Curvatures(_rows, _diagonal);
        else
            _rounded.SquaredNorms.CopyTo(_diagonal, 0);
        for (int j = 0; j < Dimension; j++)
            _diagonal[j] += model.Ridge;
        (_whole, _products, _isKnown) = (null, 0, true);
    }

    public override void Diagonal(Span<double> diagonal) => _diagonal.CopyTo(diagonal);

    /// <summary>Ranks see different rows, and would find different bands.</summary>
    public override Band? FindBand()
    {
        if (model.Features.Outputs > 1 || model.Rows.Sums.Ranks > 1 || model.Features.Matrix.Column(0) is not { IsContiguousDoubles: true })
            return null;

        double[] weights = new double[model.Scores];
        _rows.Between(0, 0, weights);
        return Band.Of(new Entries(model.Features, weights).Read, _diagonal, model.Scores);
    }

    public override void Multiply(ReadOnlySpan<double> v, Span<double> result) => Multiply(v, [], result);

    public override void Multiply(ReadOnlySpan<double> v, ReadOnlySpan<int> wanted, Span<double> result)
    {
        _products++;
        if (_whole is null && _products > FormingCost && (long)Dimension * Dimension <= MostFormed)
        {
            DropRounded();
            _whole = Form();
        }

        if (_whole is null)
        {
            MultiplyByPasses(v, wanted, result);
            Vectors.AddScaled(result, model.Ridge, v);
        }
        else if (wanted.IsEmpty)
        {
            _whole.Multiply(v, result);
        }
        else
        {
            _whole.Multiply(v, wanted, result);
        }
    }

    /// <summary>A solve that has slowed may be held back by the rounded copy.</summary>
    public override void Forget()
    {
        DropRounded();
        _mayRound = false;
    }

    public override void Dispose()
    {
        DropRounded();
        _rows.Dispose();
        base.Dispose();
    }

    private void DropRounded()
    {
        _rounded?.Dispose();
        _rounded = null;
    }

    private void MultiplyByPasses(ReadOnlySpan<double> v, ReadOnlySpan<int> wanted, Span<double> result)
    {
        if (_rounded is not null)
        {
            _rounded.GramProduct(v, wanted, result);
            if (!IsTooFlatToRound(v, result))
                return;
            Forget();
        }

        model.Features.Multiply(v, _scores);
        _rows.Apply(_scores);
        model.Features.MultiplyTransposed(_scores, result, wanted);
    }

    private bool IsTooFlatToRound(ReadOnlySpan<double> v, ReadOnlySpan<double> product)
    {
        using var scaled = new Scratch(Dimension);
        Vectors.Multiply(v, _diagonal, scaled.Span);
        return Vectors.Dot(v, product) + model.Ridge * Vectors.Dot(v, v) < FlattestRounded * Vectors.Dot(v, scaled.Span);
    }

    private MatrixCurvature Form()
    {
        using var hessian = AtomImages.WholeHessian(model, _rows);
        return new(hessian.ToDense());
    }

    private sealed class Entries(Features features, double[] weights)
    {
        private readonly double _total = Vectors.Sum(weights);

        [MethodImpl(Simd.Hot)]
        public void Read(int j, Span<double> entries)
        {
            using var weighted = new Scratch(weights.Length);
            LineOf(j).Read(0, 0, weighted.Span);
            if (features.HasIntercept)
                LineOf(j).Read(0, Vectors.Dot(weighted.Span, weights) / _total, weighted.Span);
            Vectors.Multiply(weighted.Span, weights, weighted.Span);

            InlineArray4<Line> before = default;
            for (int k = 0; k < Band.Width; k++)
                before[k] = LineOf(Math.Max(0, j - 1 - k));
            var products = LineKernels.FourDots<double>(before, weighted.Span);
            for (int k = 0; k < Math.Min(j, Band.Width); k++)
                entries[k] = products[k] * features.Scale(j) * features.Scale(j - 1 - k);
        }

        private Line LineOf(int j) => features.CopyOf(j) is { } copy ? new(copy, 0) : features.Matrix.Column(features.ColumnOf(j))!.Value;
    }
}
