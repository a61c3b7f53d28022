namespace RkFw.Data;

/// <summary>The loss of a table's fit.</summary>
public enum LossKind
{
    /// <summary><see cref="LeastSquares"/>.</summary>
    Squared,

    /// <summary><see cref="RkFw.Logistic"/>, for two classes or for proportions.</summary>
    Logistic,

    /// <summary><see cref="RkFw.Huber"/>, which resists outliers.</summary>
    Huber,

    /// <summary><see cref="RkFw.Multinomial"/>, for any number of classes.</summary>
    Multinomial,

    /// <summary><see cref="RkFw.Poisson"/>, for counts.</summary>
    Poisson,

    /// <summary><see cref="GammaLoss"/>, for positive amounts.</summary>
    Gamma,

    /// <summary><see cref="TweedieLoss"/>, for amounts that are often 0.</summary>
    Tweedie,

    /// <summary><see cref="QuantileLoss"/>.</summary>
    Quantile,
}

/// <summary>A loss's own settings, each of which is null unless it has it.</summary>
internal sealed record LossSettings(double? Delta, double? Power, double? Quantile, bool HasClasses);

/// <summary>All that a table needs to know of a loss.</summary>
/// <param name="Link">It also says what the targets are: from 0 up under a logarithm, and classes or proportions under a logit.</param>
/// <param name="Create">Makes the objective.</param>
internal sealed record LossFamily(Link Link, Func<Matrix, double[], ModelOptions, LossSettings, LinearModel> Create)
{
    /// <summary>The usual threshold of Huber's loss, in deviations, for 95% efficiency on Gaussian noise.</summary>
    public const double HuberThreshold = 1.345;

    private static readonly Dictionary<LossKind, LossFamily> All = new()
    {
        [LossKind.Squared] = new(Link.Identity, (a, y, options, _) => new LeastSquares(a, y, options)),
        [LossKind.Huber] = new(Link.Identity, (a, y, options, own) => new Huber(a, y, own.Delta!.Value, options))
        {
            Complete = (own, scale) => own with { Delta = own.Delta ?? HuberThreshold * scale() },
            Describe = own => $" with δ = {Words.Number(own.Delta!.Value)}",
        },
        [LossKind.Logistic] = new(Link.Logit, (a, y, options, own) =>
            own.HasClasses ? new Logistic(a, y, options) : new GeneralizedLinearModel(a, y, new ProportionLoss(), options)
        ),
        [LossKind.Multinomial] = new(Link.Softmax, (a, y, options, _) => new Multinomial(a, y, options)),
        [LossKind.Poisson] = new(Link.Log, (a, y, options, _) => new Poisson(a, y, options)) { Noun = "count" },
        [LossKind.Gamma] = Of(Link.Log, _ => new GammaLoss()) with { RefusesZero = true },
        [LossKind.Tweedie] = Of(Link.Log, own => new TweedieLoss(own.Power!.Value)) with
        {
            Complete = (own, _) => own with { Power = own.Power ?? 1.5 },
            Describe = own => $" with power {Words.Number(own.Power!.Value)}",
        },
        [LossKind.Quantile] = Of(Link.Identity, own => new QuantileLoss(own.Quantile!.Value, own.Delta!.Value)) with
        {
            Complete = (own, scale) =>
                own with
                {
                    Quantile = own.Quantile ?? 0.5,
                    Delta = own.Delta ?? Smoothing(own.Quantile ?? 0.5) * scale(),
                },
            Describe = own => $" at {Words.Number(own.Quantile!.Value)}, smoothed over {Words.Number(own.Delta!.Value)}",
        },
    };

    /// <summary>Fills in the defaults, given a way to find the residuals' deviation.</summary>
    public Func<LossSettings, Func<double>, LossSettings> Complete { get; private init; } = (own, _) => own;

    /// <summary>The settings in words, to follow the loss's name.</summary>
    public Func<LossSettings, string> Describe { get; private init; } = _ => "";

    /// <summary>What a target is called.</summary>
    public string Noun { get; private init; } = "amount";

    public bool RefusesZero { get; private init; }

    public static LossFamily Of(LossKind kind) => All[kind];

    /// <summary>Null for a loss that a later version has added.</summary>
    public static LossFamily? Named(string name) => All.FirstOrDefault(entry => Names.Of(entry.Key) == name).Value;

    /// <summary>The loss that a quantile is judged by, of one residual.</summary>
    public static double Pinball(double residual, double quantile) => residual * (residual > 0 ? quantile : quantile - 1);

    private static LossFamily Of(Link link, Func<LossSettings, RowLoss> loss) =>
        new(link, (a, y, options, own) => new GeneralizedLinearModel(a, y, loss(own), options));

    /// <summary>In deviations. A tenth widens the residuals by under 2%, and a quantile in a tail has less room beyond it.</summary>
    private static double Smoothing(double quantile) => 0.1 * 4 * quantile * (1 - quantile);
}
