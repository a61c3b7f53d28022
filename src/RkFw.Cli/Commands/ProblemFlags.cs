using System.CommandLine;

namespace RkFw.Cli;

/// <summary>The options that fit and compare share: the data, the loss, the region and when to stop.</summary>
internal sealed class ProblemFlags
{
    private readonly ReadFlags _reading = new();
    private readonly Option<LossKind?> _loss = Flags.OneOf<LossKind>(
        "--loss",
        "By default logistic if the target is two classes, multinomial if it is more words, and else squared."
    );
    private readonly Option<double?> _delta = Flags.Number(
        "--delta",
        "D",
        "Where Huber's loss turns linear, or the quantile loss's smoothing. By default it follows the residuals of a pilot fit."
    );
    private readonly Option<double?> _power = Flags.Number("--power", "P", "The Tweedie loss's power, between 1 and 2. By default 1.5."),
        _quantile = Flags.Number("--quantile", "Q", "The quantile that --loss quantile fits. By default 0.5.");
    private readonly Option<Dictionary<string, double>> _lower = Flags.Assignments(
            "--lower",
            "The least weight of a column, in the file's units."
        ),
        _upper = Flags.Assignments("--upper", "The greatest weight of a column, in the file's units."),
        _factors = Flags.Assignments("--penalty-factor", "How many times a column's weight counts in the norm.");
    private readonly Option<RegionKind?> _region = Flags.OneOf<RegionKind>(
        "--region",
        "Where the weights must lie. By default l1, which selects features."
    );
    private readonly Option<bool> _standardize = Flags.Switch(
        "--standardize",
        "Let the radius bound weights of columns scaled to unit deviation. Use it when units differ."
    );
    private readonly Option<double?> _ridge = Flags.Number(
        "--ridge",
        "L",
        "Adds L/2 times the sum of the squared weights: the elastic net.",
        mayBeZero: true
    );
    private readonly Option<bool> _noIntercept = Flags.Switch("--no-intercept", "Fit no intercept.");
    private readonly Option<int?> _iterations = Flags.Count(
        "--iterations",
        0,
        "The most steps. By default 10000. In a comparison, each method gets that many gradients after the first."
    );
    private readonly Option<double?> _tolerance = Flags.Number(
        "--tolerance",
        "T",
        "The gap to reach, relative to the loss and to its decrease. By default 1e-6.",
        mayBeZero: true
    );
    private readonly Option<int?> _threads = Flags.Count("--threads", 1, "The most threads. By default one a core.");

    public Argument<string[]> Files { get; } = Flags.Files($"{ReadFlags.Formats} Several files make one data set.");

    public IEnumerable<Option> Options =>
        [
            _loss,
            _delta,
            _power,
            _quantile,
            _region,
            _lower,
            _upper,
            _factors,
            _ridge,
            _standardize,
            _noIntercept,
            _iterations,
            _tolerance,
            _threads,
            .. _reading.ForFitting,
        ];

    /// <summary>The first option given that describes data, if any was.</summary>
    public string? FirstForData(ParseResult given) =>
        Options.Except([_iterations, _tolerance, _threads]).FirstOrDefault(option => given.GetResult(option) is { Implicit: false })?.Name;

    public FitOptions Read(ParseResult given)
    {
        var defaults = _reading.Columns(given);
        return defaults with
        {
            Loss = given.GetValue(_loss),
            Delta = given.GetValue(_delta),
            Power = given.GetValue(_power),
            Quantile = given.GetValue(_quantile),
            Lower = given.GetValue(_lower) ?? [],
            Upper = given.GetValue(_upper) ?? [],
            PenaltyFactor = given.GetValue(_factors) ?? [],
            Region = given.GetValue(_region) ?? defaults.Region,
            Intercept = !given.GetValue(_noIntercept),
            Standardize = given.GetValue(_standardize),
            Ridge = given.GetValue(_ridge) ?? defaults.Ridge,
            MaxIterations = given.GetValue(_iterations) ?? defaults.MaxIterations,
            Tolerance = given.GetValue(_tolerance) ?? defaults.Tolerance,
            MaxThreads = given.GetValue(_threads),
        };
    }

    /// <summary>Reads and codes the files, and prints the notes on them.</summary>
    public TableProblem Load(ParseResult given, FitOptions options, ProgressMeter meter, Terminal terminal)
    {
        string[] files = given.GetRequiredValue(Files);
        if (files.GroupBy(file => file == "-" ? file : OutputFile.Resolve(file)).FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw new UsageException($"{twice.First()} is given twice, so its rows would count double.");

        var table = _reading.Open(given, files, terminal);
        var problem = terminal.Work(meter, _ =>
            table.Prepare(_reading.Target(given), options with { Progress = meter }, terminal.Interrupt)
        );
        terminal.Say(problem.Notes);
        return problem;
    }
}
