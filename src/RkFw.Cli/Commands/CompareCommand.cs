using System.CommandLine;

namespace RkFw.Cli;

internal sealed class CompareCommand : Verb
{
    private const string Usual = "vanilla,rk4,averaged,lookahead,away,corrective";
    private readonly ProblemFlags _problem = new();
    private readonly Option<double?> _radius = Flags.Number("--radius", "R", "The size of the region.");
    private readonly Option<string?> _methods = Flags.Text(
        "--methods",
        "A,B,C",
        $"The methods, schemes and tableau files to run. By default {Usual}."
    );
    private readonly Option<string?> _page = Flags.Text("--out", "PAGE", "Write the table and plots of the gap as an HTML page.");

    public CompareCommand(Terminal terminal)
        : base(
            "compare",
            "Run several methods on a data file, side by side.",
            terminal,
            "rkfw compare heart_scale --radius 3 --methods vanilla,rk4,averaged --out page.html"
        )
    {
        _radius.Required = true;
        Arguments.Add(_problem.Files);
        Accept([_radius, _methods, _page, .. _problem.Options]);
    }

    protected override int Run(ParseResult given)
    {
        var methods = (given.GetValue(_methods) ?? Usual)
            .Split(',', StringSplitOptions.TrimEntries)
            .Select(name => Choices.Method(name, Terminal))
            .DistinctBy(entry => entry.Name)
            .ToList();
        string? page = given.GetValue(_page);
        Files.CheckOutput(page, [.. given.GetRequiredValue(_problem.Files), .. methods.Select(entry => entry.Name)]);
        var asked = _problem.Read(given);
        var problem = _problem.Load(given, asked, new("Reading"), Terminal);
        double radius = given.GetValue(_radius)!.Value;
        var region = problem.RegionOf(radius);
        var options = new SolveOptions
        {
            Tolerance = asked.Tolerance,
            MaxIterations = asked.MaxIterations,
            MaxThreads = asked.MaxThreads,
            RecordTrace = true,
            Callback = _ => !Terminal.Interrupt.IsCancellationRequested,
        };

        var runs = Terminal.Work(new("Comparing"), honoursInterrupt: true, work: meter =>
            Race(methods, problem.Objective, region, options, meter)
        );

        string setting = $"{problem}; {Names.Of(asked.Region)} region of radius {radius}";
        var table = new TextTable(
            ["method", "status", "steps", "gradients", "loss", "gap", "non-zeros", "ms"],
            [.. runs.Select(run => Row(run.Name, run.Solution))]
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
            Files.Write(page, Page.Render($"Methods compared on {Path.GetFileName(problem.Name)}", setting + ".", [Gaps(runs, table)]));
        return Tool.Success;
    }

    private static Figure Gaps(List<(string Name, Solution Solution)> runs, TextTable table)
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

    private static List<(string Name, Solution Solution)> Race(
        List<(string Name, Method Method)> methods,
        IObjective objective,
        IRegion region,
        SolveOptions options,
        ProgressMeter meter
    )
    {
        List<(string, Solution)> runs = [];
        foreach (var (name, method) in methods)
        {
            (meter.Activity, meter.Done) = ($"Running {name}", runs.Count / (double)methods.Count);

            // A short run first, so that the clock does not count compilation.
            FrankWolfe.Minimize(objective, region, method, options with { TimeLimit = TimeSpan.FromMilliseconds(200) });
            runs.Add((name, FrankWolfe.Minimize(objective, region, method, options)));
        }

        return runs;
    }

    private static string[] Row(string name, Solution solution) =>
        [
            name,
            $"{solution.Status}",
            $"{solution.Iterations}",
            $"{solution.GradientCalls}",
            Words.Number(solution.Value, 8),
            Words.Number(solution.Gap),
            $"{solution.X.Count(weight => weight != 0)}",
            Words.Number(solution.Trace[^1].Elapsed.TotalMilliseconds),
        ];
}
