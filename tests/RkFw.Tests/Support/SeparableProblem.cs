namespace RkFw.Tests;

/// <summary>A small linear model whose targets its columns explain exactly or nearly, at any scale, with its loss written out plainly.</summary>
public sealed class SeparableProblem
{
    private static readonly string[] Losses = ["squared", "huber", "logistic", "poisson", "multinomial", "gamma", "tweedie", "quantile"];

    private readonly string _loss;
    private readonly int _region;
    private readonly double[][] _rows;
    private readonly double[] _y;
    private readonly double _delta;
    private readonly ModelOptions _options;

    public SeparableProblem(Random random, bool everyLoss = false)
    {
        int rows = random.Next(6, 60),
            columns = random.Next(2, 8),
            classes = random.Next(3, Math.Min(9, rows / 2) + 1);
        (_loss, _region) = (Losses[random.Next(everyLoss ? Losses.Length : 5)], random.Next(6));
        bool areLevels = random.Next(4) == 0;
        double[] units = [.. Enumerable.Range(0, columns).Select(_ => random.Next(2) == 0 ? 1 : Math.Pow(10, random.Next(-2, 4)))];
        double[][] plain =
        [
            .. Enumerable
                .Range(0, rows)
                .Select(_ =>
                    random
                        .Gaussians(columns)
                        .Select(a =>
                            areLevels && a < 0.3 ? 0
                            : areLevels ? 1
                            : a
                        )
                        .ToArray()
                ),
        ];
        _rows = [.. plain.Select(row => row.Zip(units, (a, unit) => a * unit).ToArray())];

        double noise = random.Next(2) * Math.Pow(10, -random.Next(4)),
            size = Math.Pow(10, random.Next(3) == 0 ? random.Next(10) : 0);
        double[][] planted = [.. Enumerable.Range(0, classes).Select(_ => random.Gaussians(columns))];
        double Score(double[] row, int k) => Dot(planted[k], row) + noise * random.Gaussian();
        _y =
        [
            .. plain.Select(row =>
                _loss switch
                {
                    "logistic" => Score(row, 0) > 0.5 ? 1 : 0,
                    "poisson" or "tweedie" => Math.Floor(size * Math.Exp(Score(row, 0))),
                    "gamma" => size * Math.Exp(Score(row, 0)),
                    "multinomial" => Enumerable.Range(0, classes).MaxBy(k => Score(row, k)),
                    _ => size * Score(row, 0),
                }
            ),
        ];

        // Every loss needs two different targets, and a class of one row is as rare as can be.
        if (_y.Distinct().Count() == 1)
        {
            _y[0] =
                _y[0] == 0 ? 1
                : _loss == "gamma" ? 2 * _y[0]
                : 0;
        }
        _delta = size * Math.Pow(10, -random.Next(4));
        _options = new()
        {
            Intercept = random.Next(4) > 0,
            Standardize = random.Next(2) == 0,
            FreeColumns =
                random.Next(3) > 0 ? null
                : columns > 2 && random.Next(2) == 0 ? [0, 1]
                : [0],
        };

        // About the norm of the planted weights.
        UsualRadius = columns * (_loss is "squared" or "huber" or "quantile" ? size : 1) / (_options.Standardize ? 1 : units.Min());
        SmallWeight = _options.Standardize ? 1 : 1 / units.Max();
    }

    /// <summary>A weight that moves no score by more than a few units.</summary>
    public double SmallWeight { get; }

    public double UsualRadius { get; }

    /// <summary>Whether each region holds those of a smaller radius.</summary>
    public bool IsNested => _region != 2;

    public IRegion Region(double radius) =>
        _region switch
        {
            0 => new NonNegativeL1Ball(radius),
            1 => new LpBall(2, radius),
            2 => new Simplex(radius),
            3 => new LpBall(double.PositiveInfinity, radius),
            _ => new L1Ball(radius),
        };

    public LinearModel Model() =>
        _loss switch
        {
            "squared" => new LeastSquares(DenseMatrix.FromRows(_rows), _y, _options),
            "huber" => new Huber(DenseMatrix.FromRows(_rows), _y, _delta, _options),
            "logistic" => new Logistic(DenseMatrix.FromRows(_rows), _y, _options),
            "poisson" => new Poisson(DenseMatrix.FromRows(_rows), _y, _options),
            "gamma" => new GeneralizedLinearModel(DenseMatrix.FromRows(_rows), _y, new GammaLoss(), _options),
            "tweedie" => new GeneralizedLinearModel(DenseMatrix.FromRows(_rows), _y, new TweedieLoss(1.25), _options),
            "quantile" => new GeneralizedLinearModel(DenseMatrix.FromRows(_rows), _y, new QuantileLoss(0.8, _delta), _options),
            _ => new Multinomial(DenseMatrix.FromRows(_rows), _y, _options),
        };

    /// <summary>The loss of some coefficients, and how far it moves when each score is off by the rounding of its terms.</summary>
    public (double Loss, double Rounding) LossOf(IReadOnlyList<Coefficients> fits)
    {
        double[] classes = [.. _y.Distinct().Order()];
        double total = 0,
            rounding = 0;
        for (int i = 0; i < _y.Length; i++)
        {
            double[] z = [.. fits.Select(fit => fit.Intercept + Dot(fit.Weights, _rows[i]))];
            double terms = fits.Max(fit => Math.Abs(fit.Intercept) + Dot(fit.Weights.Select(Math.Abs), _rows[i].Select(Math.Abs))),
                error = 1e-13 * (1 + terms),
                loss = RowLoss(z, _y[i], classes);
            total += loss;
            foreach (double sign in new[] { -1, 1 })
            {
                rounding += Math.Abs(
                    RowLoss(
                        [.. z.Select((score, k) => score + sign * (z.Length > 1 && classes[k] != _y[i] ? -error : error))],
                        _y[i],
                        classes
                    ) - loss
                );
            }
            rounding += _loss is "poisson" or "tweedie" ? 1e-15 * _y[i] : 0;
            rounding += _loss == "tweedie" ? 1e-13 * Math.Pow(_y[i], 0.75) : 0;
        }

        int count = _loss is "squared" or "huber" ? 1 : _y.Length;
        return (total / count, (rounding + 1e-12 * total) / count + 1e-14);
    }

    public override string ToString() =>
        $"{_loss}, region {_region}, {_y.Length} by {_rows[0].Length}, intercept {_options.Intercept}, standardised {_options.Standardize}, {_options.FreeColumns?.Length ?? 0} free";

    private double RowLoss(double[] z, double y, double[] classes)
    {
        static double LogSumExp(double[] scores) => scores.Max() + Math.Log(scores.Sum(score => Math.Exp(score - scores.Max())));
        double residual = Math.Abs(z[0] - y);
        return _loss switch
        {
            "huber" when residual > _delta => _delta * (residual - _delta / 2),
            "logistic" => LogSumExp([0, y > 0 ? -z[0] : z[0]]),
            "poisson" => y == 0 ? Math.Exp(z[0]) : y * (Math.Exp(z[0] - Math.Log(y)) - 1 - (z[0] - Math.Log(y))),
            "gamma" => y / Math.Exp(z[0]) - 1 - Math.Log(y) + z[0],
            "tweedie" => Math.Exp(0.75 * z[0]) / 0.75
                + (y == 0 ? 0 : y * Math.Exp(-0.25 * z[0]) / 0.25 - Math.Pow(y, 0.75) / (0.25 * 0.75)),
            "quantile" => 0.8 * (y - z[0]) + _delta * LogSumExp([0, (z[0] - y) / _delta]),
            "multinomial" => LogSumExp([.. z.Select(score => score - z[Array.IndexOf(classes, y)])]),
            _ => residual * residual / 2,
        };
    }
}
