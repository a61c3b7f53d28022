namespace RkFw.OrTools.Tests;

/// <summary>A small linear model of a named loss. Its first rows span all columns with every kind of target, so it has a least value on any set.</summary>
public sealed class RandomFit
{
    private const int Classes = 3;
    private readonly string _loss;
    private readonly double[][] _rows;
    private readonly double[] _y;
    private readonly ModelOptions _options;
    private readonly double _delta;

    public RandomFit(Random random, string loss, int dimension)
    {
        _loss = loss;
        bool hasFreeColumn = random.Next(6) == 0;
        int columns = dimension / Outputs(loss) + (hasFreeColumn ? 1 : 0),
            anchors = Classes * (columns + 2);
        double[] scales = [.. random.Gaussians(columns).Select(_ => random.Next(3) == 0 ? Math.Pow(10, 3 * random.NextDouble() - 1.5) : 1)],
            planted = random.Gaussians(columns);
        double[][] distinct = [.. Enumerable.Range(0, anchors + random.Next(30)).Select(_ => random.Gaussians(columns))],
            plain = [.. distinct.Select((row, i) => i < anchors ? distinct[i / Classes] : row)];
        _rows = [.. plain.Select(row => row.Zip(scales, (entry, scale) => entry * scale).ToArray())];
        _y = [.. plain.Select((row, i) => Target(Dot(row, planted) / 2 + random.Gaussian(), i < anchors ? i % Classes : null))];
        _delta = Math.Pow(10, -2 * random.NextDouble());
        _options = new()
        {
            Intercept = random.Next(3) > 0,
            Standardize = random.Next(2) == 0,
            RowWeights = random.Next(2) == 0 ? null : [.. _y.Select((_, i) => i < anchors ? 1.0 : random.Next(4))],
            Ridge = random.Next(5) == 0 ? 0.1 : 0,
            FreeColumns = hasFreeColumn ? [0] : null,
            Offsets = loss != "multinomial" && random.Next(4) == 0 ? [.. random.Gaussians(_y.Length).Select(entry => entry / 3)] : null,
        };
        Model = Build(DenseMatrix.FromRows(_rows));
    }

    public static string[] Losses { get; } =
    ["squared", "huber", "logistic", "proportions", "multinomial", "poisson", "gamma", "tweedie", "quantile"];

    public LinearModel Model { get; }

    public static int Outputs(string loss) => loss == "multinomial" ? Classes : 1;

    /// <summary>The objective by the formulas of the docs, from an answer's coefficients.</summary>
    public double LiteralValue(Solution solution)
    {
        double[] weights = _options.RowWeights ?? [.. _y.Select(_ => 1.0)];
        double[] Scores(int i) =>
            [.. solution.Coefficients.Select(fit => fit.Intercept + Dot(fit.Weights, _rows[i]) + (_options.Offsets?[i] ?? 0))];
        double sum = Enumerable.Range(0, _y.Length).Where(i => weights[i] > 0).Sum(i => weights[i] * RowLoss(Scores(i), _y[i]));
        return sum / (_loss is "squared" or "huber" ? 1 : weights.Sum()) + _options.Ridge * Dot(solution.X, solution.X) / 2;
    }

    public override string ToString() =>
        $"{_loss}, {_y.Length} by {_rows[0].Length}, intercept {_options.Intercept}, standardised {_options.Standardize}";

    private static double LogSumExp(params double[] z) => z.Max() + Math.Log(z.Sum(entry => Math.Exp(entry - z.Max())));

    private static double Entropy(double p) => p > 0 ? -p * Math.Log(p) : 0;

    private double RowLoss(double[] scores, double y)
    {
        double z = scores[0],
            residual = Math.Abs(z - y);
        return _loss switch
        {
            "huber" when residual > _delta => _delta * (residual - _delta / 2),
            "logistic" or "proportions" => LogSumExp(0, z) - y * z - Entropy(y) - Entropy(1 - y),
            "multinomial" => LogSumExp(scores) - scores[(int)y],
            "poisson" => Math.Exp(z) - y - y * z - Entropy(y),
            "gamma" => y * Math.Exp(-z) - 1 - Math.Log(y) + z,
            "tweedie" => -4 * Math.Sqrt(y) + 2 * y * Math.Exp(-z / 2) + 2 * Math.Exp(z / 2),
            "quantile" => 0.8 * (y - z) + _delta * LogSumExp(0, (z - y) / _delta),
            _ => residual * residual / 2,
        };
    }

    private double Target(double score, int? anchor) =>
        _loss switch
        {
            "logistic" => anchor % 2 ?? (score > 0 ? 1 : 0),
            "proportions" => anchor / 2.0 ?? Math.Round(10 / (1 + Math.Exp(-score))) / 10,
            "multinomial" => anchor ?? Math.Clamp(Math.Round(score + 1), 0, Classes - 1),
            "poisson" or "tweedie" => anchor ?? Math.Floor(3 * Math.Exp(score)),
            "gamma" => Math.Exp(score),
            _ => 3 * score,
        };

    private LinearModel Build(Matrix a) =>
        _loss switch
        {
            "squared" => new LeastSquares(a, _y, _options),
            "huber" => new Huber(a, _y, _delta, _options),
            "logistic" or "proportions" => new Logistic(a, _y, _options),
            "multinomial" => new Multinomial(a, _y, _options),
            "poisson" => new Poisson(a, _y, _options),
            "gamma" => new GeneralizedLinearModel(a, _y, new GammaLoss(), _options),
            "tweedie" => new GeneralizedLinearModel(a, _y, new TweedieLoss(1.5), _options),
            _ => new GeneralizedLinearModel(a, _y, new QuantileLoss(0.8, _delta), _options),
        };
}
