using System.CommandLine;

namespace RkFw.Cli;

internal sealed class CompareCommand : Verb
{
    private const string Usual = "vanilla,rk4,averaged,lookahead,away,corrective";
    private readonly ProblemFlags _problem = new();
    private readonly Option<double?> _radius = Flags.Number("--radius", "R", "The size of the region. A data file needs it.");
    private readonly Option<string?> _methods = Flags.Text(
        "--methods",
        "A,B,C",
        $"The methods, schemes and tableau files to run. By default {Usual}."
    );
    private readonly Option<string?> _page = Flags.Text("--out", "PAGE", "Write the table and plots of the gap as an HTML page.");

    public CompareCommand(Terminal terminal)
        : base(
            "compare",
            "Run several methods side by side on equally many gradients, on a data file or else the paper's sensing problem.",
            terminal,
            "rkfw compare --methods vanilla,my-scheme.json",
            "rkfw compare heart_scale --radius 3 --methods vanilla,rk4,averaged --out page.html"
        )
    {
        _problem.Files.Arity = ArgumentArity.ZeroOrMore;
        Arguments.Add(_problem.Files);
        Accept([_radius, _methods, _page, .. _problem.Options]);
    }

    protected override int Run(ParseResult given)
    {
        var methods = (given.GetValue(_methods) ?? Usual)
            .Split(',', StringSplitOptions.TrimEntries)
            .Select(method => Choices.Method(method, Terminal))
            .DistinctBy(entry => entry.Name)
            .ToList();
        string? page = given.GetValue(_page);
        Files.CheckOutput(page, [.. given.GetValue(_problem.Files) ?? [], .. methods.Select(entry => entry.Name)]);
        var asked = _problem.Read(given);
        var (name, setting, objective, region) = Pose(given, asked);
        var options = new SolveOptions
        {
            Tolerance = asked.Tolerance,
            MaxThreads = asked.MaxThreads,
            Callback = _ => !Terminal.Interrupt.IsCancellationRequested,
        };

        int gradients = int.CreateSaturating(asked.MaxIterations + 1L);
        var runs = Terminal.Work(new("Comparing"), honoursInterrupt: true, work: _ =>
        {
            // A short run first, so that the clock does not count compilation.
            Comparison.Run(objective, region, methods, gradients, options with { TimeLimit = TimeSpan.FromMilliseconds(200) });
            return Comparison.Run(objective, region, methods, gradients, options).Rows;
        });
        var table = new TextTable(
            ["method", "status", "steps", "gradients", "loss", "gap", "non-zeros", "ms", "first k", "gap slope", "loss slope", "zig-zag"],
            [.. runs.Select(Row)]
        );
        Terminal.Out.WriteLine(Words.Plain(setting));
        Terminal.Out.WriteLine();
        Terminal.Table(table);
        Terminal.Out.Flush();
        if (methods.Any(entry => entry.Method is Lookahead))
            Terminal.Note("lookahead is RkFw's addition to the paper's methods. Its rate is measured, not proved.");
        if (Terminal.Interrupt.IsCancellationRequested)
            Terminal.Say("warning", "interrupted. The table shows how far each method had come.");

        if (page is not null)
            Files.Write(page, Page.Render($"Methods compared on {name}", setting + ".", [Gaps(runs, table)]));
        return Tool.Success;
    }

    private static Figure Gaps(IReadOnlyList<ComparisonRow> runs, TextTable table)
    {
        var pens = Pen.For(runs.Select(run => run.Name));
        Plot Against(string title, Scale scale, Func<TracePoint, double> x) =>
            new(title, scale, Scale.Gap, [.. runs.Select(run => Curve.OfGap(run.Name, run.Solution, x, pens[run.Name]))]);
        Plot[] plots =
        [
            Against("Against gradient calls", Scale.Calls, point => point.GradientCalls),
            Against("Against time", new("milliseconds", IsLog: true), point => point.Elapsed.TotalMilliseconds),
        ];
        string caption = $"The gap bounds how far the loss is above its least value. {Curve.Smoothing}";
        return new("gaps", "The gap", caption, Columns: 2, plots) { Tables = [table] };
    }

    private (string Name, string Setting, IObjective Objective, IRegion Region) Pose(ParseResult given, FitOptions asked)
    {
        double? radius = given.GetValue(_radius);
        if (given.GetValue(_problem.Files) is null or [])
        {
            if (_problem.FirstForData(given) is { } flag)
                throw new UsageException($"{flag} needs a data file.");
            var sensing = SensingProblem.Exact();
            radius ??= sensing.Radius;
            return (
                "sensing",
                $"The paper's sensing problem, 500 × 500; l1 region of radius {Words.Number(radius.Value)}",
                sensing.Objective,
                new L1Ball(radius.Value)
            );
        }

        if (radius is null)
            throw new UsageException("Option '--radius' is required with a data file.");
        var problem = _problem.Load(given, asked, new("Reading"), Terminal);
        return (
            Path.GetFileName(problem.Name),
            $"{problem}; {Names.Of(asked.Region)} region of radius {radius}",
            problem.Objective,
            problem.RegionOf(radius.Value)
        );
    }

    private static string[] Row(ComparisonRow row) =>
        [
            row.Name,
            $"{row.Solution.Status}",
            $"{row.Solution.Iterations}",
            $"{row.Solution.GradientCalls}",
            Words.Number(row.Solution.Value, 8),
            Words.Number(row.Solution.Gap),
            $"{row.Solution.X.Count(weight => weight != 0)}",
            Words.Number(row.Solution.Trace[^1].Elapsed.TotalMilliseconds),
            row.FirstIndex is { } k ? $"{k}" : "-",
            row.GapSlope is { } gapSlope ? $"{gapSlope:F2}" : "-",
            row.ValueSlope is { } valueSlope ? $"{valueSlope:F2}" : "-",
            Words.Number(row.ZigZagEnergy),
        ];
}
