namespace RkFw;

/// <summary>Tall least squares through its Gram matrix alone. Once that is made, no step touches the data.</summary>
internal sealed class GramModel : IObjective, IQuadraticForm, IDistributed, INonNegative
{
    /// <summary>A sum of squares that centring cuts to less than this share has lost too many digits to certify with.</summary>
    private const double Cancelled = 1e-3;

    private readonly DenseMatrix _hessian;
    private readonly double[] _linear,
        _diagonal,
        _scales,
        _means,
        _centres;

    private GramModel(LinearModel model, SymmetricMatrix products, double[] scales, double[] means, double[] centres)
    {
        int n = model.Dimension;
        _scales = scales;
        _means = means;
        Model = model;
        _centres = centres;
        Constant = 0.5 * products[n, n];
        _linear = [.. scales.Select((scale, j) => -scale * products[n, j])];
        products.Resize(n);
        for (int i = 0; i < n; i++)
        {
            var row = products.Row(i);
            for (int j = 0; j <= i; j++)
                row[j] *= scales[i] * scales[j];
            row[i] += model.Ridge;
        }

        _diagonal = [.. Enumerable.Range(0, n).Select(j => products[j, j])];
        _hessian = products.ToDense();
    }

    public int Dimension => _linear.Length;

    public ReadOnlySpan<double> Linear => _linear;

    public double Constant { get; }

    public Matrix Hessian => _hessian;

    public double? NullLoss => Constant;

    /// <summary>The model whose data this stands in for.</summary>
    public LinearModel Model { get; }

    public RowSums Processes => Model.Rows.Sums;

    /// <summary>Whether the model is least squares on every column, with a matrix of one kind in all processes.</summary>
    public static bool Suits(LinearModel model)
    {
        double sparse = model.Features.Matrix is SparseMatrix ? 1 : 0;
        bool ranksAreAlike = model.Rows.Sums.Min(sparse) == model.Rows.Sums.Max(sparse);
        return ranksAreAlike && model is { Loss.IsQuadratic: true, Features.UsesEveryColumn: true };
    }

    /// <summary>The model from the moments of its rows, which are used up; null if their digits do not suffice.</summary>
    public static GramModel? From(LinearModel model, RowMoments moments)
    {
        var products = moments.Products;
        double total = products[moments.Ones, moments.Ones];
        double[] means = new double[moments.Ones],
            scales = [.. Enumerable.Range(0, model.Dimension).Select(model.Features.Scale)];
        if (Vectors.IndexOfNonFinite(products.RowsFrom(0)) >= 0)
            return null;

        for (int i = 0; i < means.Length && model.Features.HasIntercept; i++)
        {
            double before = products[i, i];
            means[i] = products[moments.Ones, i] / total;
            Vectors.AddScaled(products.Row(i), -total * means[i], means.AsSpan(0, i + 1));
            bool isUsed = i == moments.Target || scales[i] != 0;
            if (isUsed && products[i, i] < Cancelled * before)
                return null;
        }

        return new(model, products, scales, means, moments.Centres(model.Features));
    }

    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        _hessian.Multiply(x, gradient);
        double value = Constant + 0.5 * Vectors.Dot(x, gradient) + Vectors.Dot(x, _linear);
        Vectors.AddScaled(gradient, 1, _linear);
        return Math.Max(0, value);
    }

    /// <summary>
    /// The loss at x to nearly all of its digits. <see cref="Evaluate"/> takes a difference of sums of squares, so a fit that leaves
    /// almost nothing of them is measured again on the rows.
    /// </summary>
    public double PreciseValue(ReadOnlySpan<double> x, double value)
    {
        double terms = Constant;
        for (int j = 0; j < x.Length; j++)
            terms += _diagonal[j] * x[j] * x[j];
        if (value >= Cancelled * terms)
            return value;

        using Scratch scores = new(Model.Scores),
            slopes = new(Model.Scores),
            curvatures = new(Model.Scores);
        Model.Features.Multiply(x, scores.Span);
        Model.AddFreeTerms(scores.Span, FreeTerms(x));
        return Processes.Sum(Model.Loss.Evaluate(scores.Span, 0, Model.Rows.Weights, slopes.Span, curvatures.Span).Value)
            + Model.Penalty(x);
    }

    public void AddProduct(Atom atom, double weight, Span<double> gradient)
    {
        for (int e = 0; e < atom.Values.Length; e++)
            _hessian.AddColumn(atom.IndexAt(e), weight * atom.Values[e], gradient);
    }

    /// <summary>The weights of the model's free terms at x: none, or the intercept that makes the mean residual 0.</summary>
    public double[] FreeTerms(ReadOnlySpan<double> x)
    {
        double[] residual = Residual(x);
        return Model.Features.HasIntercept ? [residual[^1] - Vectors.Dot(_centres, residual)] : [];
    }

    /// <summary>The combination of a <see cref="RowMoments"/>' columns that is a point's residual.</summary>
    public double[] Residual(ReadOnlySpan<double> x)
    {
        double[] residual = new double[Dimension + 2];
        Vectors.Multiply(x, _scales, residual);
        residual[Dimension] = -1;
        residual[^1] = -Vectors.Dot(_means, residual);
        return residual;
    }
}
