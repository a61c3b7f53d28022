using System.CommandLine;

namespace RkFw.Cli;

/// <summary>The options that fit and compare share: the data, the loss, the region and when to stop.</summary>
internal sealed class ProblemFlags
{
    private readonly ReadFlags _reading = new();
    private readonly Option<string?> _loss = Flags.OneOf(
        "--loss",
        ModelDocument.Losses,
        "By default logistic if the target is two classes, multinomial if it is more words, and else squared."
    );
    private readonly Option<double?> _delta = Flags.Number(
        "--delta",
        "D",
        "Where Huber's loss turns linear. By default 1.345 robust deviations of the target."
    );
    private readonly Option<string?> _region = Flags.OneOf(
        "--region",
        Choices.Regions.Keys,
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
    private readonly Option<int?> _iterations = Flags.Count("--iterations", 0, "The most steps. By default 10000.");
    private readonly Option<double?> _tolerance = Flags.Number(
        "--tolerance",
        "T",
        "The gap to reach, relative to the loss and to its decrease. By default 1e-6.",
        mayBeZero: true
    );
    private readonly Option<int?> _threads = Flags.Count("--threads", 1, "The most threads. By default one a core.");

    public Argument<string[]> Files { get; } = Flags.Files($"{ReadFlags.Formats} Several files make one data set.");

    public IEnumerable<Option> Options =>
        [_loss, _delta, _region, _ridge, _standardize, _noIntercept, _iterations, _tolerance, _threads, .. _reading.ForFitting];

    public string Region(ParseResult given) => given.GetValue(_region) ?? "l1";

    public SolveOptions Solve(ParseResult given)
    {
        var defaults = new SolveOptions();
        return new()
        {
            MaxIterations = given.GetValue(_iterations) ?? defaults.MaxIterations,
            Tolerance = given.GetValue(_tolerance) ?? defaults.Tolerance,
            MaxThreads = given.GetValue(_threads),
        };
    }

    public Problem Load(ParseResult given, Terminal terminal, RowSums processes, string? groupColumn = null)
    {
        if (given.GetValue(_delta) is not null && given.GetValue(_loss) != "huber")
            throw new UsageException("--delta needs --loss huber.");
        string[] files = given.GetRequiredValue(Files);
        if (files.GroupBy(file => file == "-" ? file : OutputFile.Resolve(file)).FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw new UsageException($"{twice.First()} is given twice, so its rows would count double.");
        using var threads = Workers.Allow(Solve(given).MaxThreads);
        bool hasSpareCore = Workers.Allowed > 1;
        if (hasSpareCore)
            Rehearsal.Start();
        var options = _reading.ReadForFitting(given) with { Processes = processes, Group = groupColumn, HasSpareCore = hasSpareCore };
        var data = DataFile.Read(files, options, terminal);
        return new(
            data,
            given.GetValue(_loss),
            given.GetValue(_delta),
            new()
            {
                Intercept = !given.GetValue(_noIntercept),
                Standardize = given.GetValue(_standardize),
                Ridge = given.GetValue(_ridge) ?? 0,
                Sums = processes,
            },
            terminal.Note
        );
    }
}
