namespace RkFw.Tests;

/// <summary>A small linear model of any loss, layout and options, which can be built again on some of its rows.</summary>
public sealed class RandomProblem
{
    private readonly int _loss,
        _layout,
        _kind;
    private readonly double[][] _rows;
    private readonly double[] _y;
    private readonly ModelOptions _options;

    public RandomProblem(Random random, bool tall = false, bool wide = false, bool copied = false)
    {
        int rows = random.Next(tall ? 90 : 30, 150),
            columns = random.Next(3, tall ? 10 : 60) + (wide ? 200 : 0);
        (_loss, _layout, _kind) = (random.Next(5), random.Next(5), random.Next(6));
        if (copied)
            (columns, _loss, _layout) = (columns + (1 << 17) / rows + 1, random.Next(4), 0);
        bool intercept = random.Next(3) > 0,
            thin = _layout == 2 && !tall && random.Next(2) == 0;
        double offset = intercept && _layout < 3 && random.Next(4) == 0 ? 1e4 : 0;
        _rows =
        [
            .. Enumerable
                .Range(0, rows)
                .Select(_ =>
                    random.Gaussians(columns).Select((a, j) => thin && j > 2 && random.Next(15) > 0 ? 0 : (double)(float)a).ToArray()
                ),
        ];
        _y = [.. _rows.Select((row, i) => Target(row[0] - row[1] / 2 + random.Gaussian(), i))];
        Array.ForEach(_rows, row => row[2] += offset);
        _options = new()
        {
            Intercept = intercept,
            Standardize = random.Next(2) == 0,
            RowWeights = random.Next(2) == 0 ? null : [.. _y.Select((_, i) => i < 9 ? 1.0 : random.Next(4))],
            Ridge = random.Next(3) == 0 ? 0.1 : 0,
            FreeColumns = random.Next(4) == 0 ? [1] : null,
            Offsets = _loss != 4 && random.Next(3) == 0 ? [.. random.Gaussians(rows).Select(entry => entry / 3)] : null,
        };
    }

    public int[] All => [.. Enumerable.Range(0, _y.Length)];

    public IRegion Region(double radius) =>
        _kind switch
        {
            0 => new NonNegativeL1Ball(radius),
            1 => new Simplex(radius),
            2 => new LpBall(2, radius),
            _ => new L1Ball(radius),
        };

    public LinearModel Model(int[] rows)
    {
        double[] Some(double[] values) => values is null ? null : [.. rows.Select(i => values[i])];
        var a = Layout(_layout, [.. Enumerable.Range(0, _rows[0].Length).SelectMany(j => rows.Select(i => _rows[i][j]))], rows.Length);
        var options = _options with { RowWeights = Some(_options.RowWeights), Offsets = Some(_options.Offsets) };
        return _loss switch
        {
            0 => new LeastSquares(a, Some(_y), options),
            1 => new Huber(a, Some(_y), 1, options),
            2 => new Logistic(a, Some(_y), options),
            3 => new Poisson(a, Some(_y), options),
            _ => new Multinomial(a, Some(_y), options),
        };
    }

    /// <summary>By the literal formulas, from the model's coefficients in the data's units.</summary>
    public double MeanLoss(LinearModel model, double[] x, int[] rows)
    {
        var fits = model is Multinomial classes ? classes.GetClassCoefficients(x) : [model.GetCoefficients(x)];
        double[] weights = [.. rows.Select(i => _options.RowWeights?[i] ?? 1)];
        double Loss(int i)
        {
            double[] z = [.. fits.Select(fit => fit.Intercept + Dot(fit.Weights, _rows[i]) + (_options.Offsets?[i] ?? 0))];
            double y = _y[i];
            return _loss switch
            {
                1 when Math.Abs(z[0] - y) > 1 => Math.Abs(z[0] - y) - 0.5,
                2 => Math.Log(1 + Math.Exp(-y * z[0])),
                3 => Math.Exp(z[0]) - y - (y > 0 ? y * (z[0] - Math.Log(y)) : 0),
                4 => Math.Log(z.Sum(Math.Exp)) - z[(int)y],
                _ => (z[0] - y) * (z[0] - y) / 2,
            };
        }

        return Dot(weights, rows.Select(Loss)) / weights.Sum();
    }

    public double WeightOf(IEnumerable<int> rows) => rows.Sum(i => _options.RowWeights?[i] ?? 1);

    public override string ToString() => $"loss {_loss}, layout {_layout}, region {_kind}, {_y.Length} by {_rows[0].Length}, {_options}";

    private double Target(double score, int row) =>
        _loss switch
        {
            2 => row < 9 ? 2 * (row % 2) - 1 : Math.Sign(score),
            3 => Math.Round(Math.Exp(score / 2)),
            4 => row < 9 ? row % 3 : Math.Clamp(Math.Round(score + 1), 0, 2),
            _ => score,
        };
}
